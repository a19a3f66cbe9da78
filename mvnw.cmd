@echo off
rem Runs Maven: the one on PATH when it is 3.8 or newer, otherwise a pinned one that is fetched once.
rem MVNW_ARCHIVE names a mirror of the folder that holds the download.
setlocal

set "MVNW_VERSION=3.9.9"
set "MVNW_SHA512=a555254d6b53d267965a3404ecb14e53c3827c09c3b94b5678835887ab404556bfaf78dcfe03ba76fa2508649dca8531c74bca4d5846513522404d48e8c4ac8b"
if not defined MVNW_ARCHIVE set "MVNW_ARCHIVE=https://archive.apache.org/dist/maven/maven-3/%MVNW_VERSION%/binaries"
if not defined MAVEN_USER_HOME set "MAVEN_USER_HOME=%USERPROFILE%\.m2"

set "MVNW_MAVEN=mvn"
call mvn -B -v 2>nul | findstr /r /c:"Apache Maven 3\.[89]\." /c:"Apache Maven 3\.[1-9][0-9]\." /c:"Apache Maven [4-9]\." >nul
if not errorlevel 1 goto run

set "MVNW_CACHE=%MAVEN_USER_HOME%\wrapper"
set "MVNW_MAVEN=%MVNW_CACHE%\apache-maven-%MVNW_VERSION%\bin\mvn.cmd"
if exist "%MVNW_MAVEN%" goto run

echo mvnw: fetching Maven %MVNW_VERSION% 1>&2
set "MVNW_WORK=%MVNW_CACHE%\download.%RANDOM%"
mkdir "%MVNW_WORK%"
set "MVNW_PROBLEM=cannot fetch Maven. Install Maven 3.8 or newer, or set MVNW_ARCHIVE to a mirror."
curl -fsSL --connect-timeout 30 -o "%MVNW_WORK%\maven.tar.gz" "%MVNW_ARCHIVE%/apache-maven-%MVNW_VERSION%-bin.tar.gz" || goto fail
set "MVNW_PROBLEM=the download has the wrong SHA-512 and was not used. Try again, or install Maven 3.8 or newer."
certutil -hashfile "%MVNW_WORK%\maven.tar.gz" SHA512 | find /i "%MVNW_SHA512%" >nul || goto fail
set "MVNW_PROBLEM=cannot unpack Maven. Check the free space, or install Maven 3.8 or newer."
tar -xzf "%MVNW_WORK%\maven.tar.gz" -C "%MVNW_WORK%" || goto fail
move "%MVNW_WORK%\apache-maven-%MVNW_VERSION%" "%MVNW_CACHE%" >nul || goto fail
rmdir /s /q "%MVNW_WORK%"

:run
call "%MVNW_MAVEN%" %*
exit /b %ERRORLEVEL%

:fail
echo mvnw: %MVNW_PROBLEM% 1>&2
rmdir /s /q "%MVNW_WORK%"
exit /b 1

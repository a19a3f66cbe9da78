#!/bin/sh
# Runs Maven: the one on PATH when it is 3.8 or newer, otherwise a pinned one that is fetched once.
# MVNW_ARCHIVE names a mirror of the folder that holds the download.
set -eu

version=3.9.9
sha512=a555254d6b53d267965a3404ecb14e53c3827c09c3b94b5678835887ab404556bfaf78dcfe03ba76fa2508649dca8531c74bca4d5846513522404d48e8c4ac8b
url=${MVNW_ARCHIVE:-https://archive.apache.org/dist/maven/maven-3/$version/binaries}/apache-maven-$version-bin.tar.gz

fail() {
  echo "mvnw: $1" >&2
  exit 1
}

if mvn -B -v 2>/dev/null | grep -Eq 'Apache Maven (3\.([89]|[1-9][0-9])|[4-9]|[1-9][0-9])\.'; then
  exec mvn "$@"
fi

cache=${MAVEN_USER_HOME:-$HOME/.m2}/wrapper
maven=$cache/apache-maven-$version
if [ ! -x "$maven/bin/mvn" ]; then
  echo "mvnw: fetching Maven $version" >&2
  mkdir -p "$cache"
  work=$(mktemp -d "$cache/download.XXXXXX")
  trap 'rm -rf "$work"' EXIT
  trap 'exit 1' INT TERM
  if command -v curl >/dev/null; then
    curl -fsSL --connect-timeout 30 -o "$work/maven.tar.gz" "$url"
  else
    wget -q -T 30 -O "$work/maven.tar.gz" "$url"
  fi || fail "cannot fetch $url with curl or wget. Install Maven 3.8 or newer, or set MVNW_ARCHIVE to a mirror."
  actual=$({ sha512sum || shasum -a 512; } <"$work/maven.tar.gz" 2>/dev/null) ||
    fail "cannot check the download. Install sha512sum or shasum."
  [ "${actual%% *}" = "$sha512" ] ||
    fail "$url has the wrong SHA-512 and was not used. Try again, or install Maven 3.8 or newer."
  tar -xzf "$work/maven.tar.gz" -C "$work"
  [ -x "$maven/bin/mvn" ] || { rm -rf "$maven" && mv "$work/apache-maven-$version" "$cache"; }
  rm -rf "$work"
fi
exec "$maven/bin/mvn" "$@"

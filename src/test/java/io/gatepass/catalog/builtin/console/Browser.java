package io.gatepass.catalog.builtin.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.gatepass.testing.Eventually;
import io.gatepass.testing.Extras;
import io.gatepass.testing.Ports;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.UnhandledAlertException;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** Headless Chromium that can reach loopback and nothing else. With -Dscreenshots=FOLDER it keeps a picture of each page that is inspected. */
final class Browser implements AutoCloseable {
    private static final String PICTURES = System.getProperty("screenshots");

    private final ChromeDriver driver;
    private final String base;

    Browser(String base) {
        this.base = base;
        var options = new ChromeOptions()
                .setBinary(Extras.program("chromium").toFile())
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--disable-dev-shm-usage",
                        "--no-proxy-server",
                        "--hide-scrollbars",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(Extras.program("chromedriver").toFile())
                        .usingPort(Ports.free())
                        .build(),
                options);
        driver.executeCdpCommand(
                "Browser.grantPermissions",
                Map.of("permissions", List.of("clipboardReadWrite", "clipboardSanitizedWrite")));
        show(false, "light");
    }

    void open(String address) {
        driver.get(address.startsWith("/") ? base + address : address);
    }

    void back() {
        driver.navigate().back();
    }

    /** Waits until the main part of the page says this. */
    void sees(String... texts) {
        patiently(() -> assertThat(text("main")).contains(texts));
    }

    String text(String selector) {
        return driver.findElement(By.cssSelector(selector)).getText();
    }

    String source() {
        return driver.getPageSource();
    }

    /** Clicks the first link, button, label or summary that starts with these words. */
    void click(String words) {
        patiently(() -> driver.findElement(By.xpath(
                        "//*[self::a or self::button or self::label or self::summary][starts-with(normalize-space(), '"
                                + words + "')]"))
                .click());
    }

    void clickOn(String selector) {
        patiently(() -> driver.findElement(By.cssSelector(selector)).click());
    }

    void type(String selector, CharSequence... keys) {
        patiently(() -> driver.findElement(By.cssSelector(selector)).sendKeys(keys));
    }

    /** Reaches a control with the Tab key alone, and presses Enter. */
    void tabTo(String words) {
        for (int presses = 0; presses < 40; presses++) {
            new Actions(driver).sendKeys(Keys.TAB).perform();
            WebElement focused = driver.switchTo().activeElement();
            if (focused.getText().equals(words)) {
                assertThat(focused.getCssValue("outline-style")).isEqualTo("solid");
                focused.sendKeys(Keys.ENTER);
                return;
            }
        }
        throw new AssertionError("The Tab key does not reach " + words);
    }

    void confirm() {
        driver.switchTo().alert().accept();
    }

    Object script(String code) {
        return driver.executeScript(code);
    }

    /** Fails on injected markup, a control without a name, an error of a script or the policy, and a page wider than a phone. */
    void inspect(String name) {
        assertThat(driver.findElements(By.cssSelector("main img, [onerror]")))
                .as(name)
                .isEmpty();
        assertThat(
                        script(
                                "return [...document.querySelectorAll('input:not([type=hidden], [hidden]), select, textarea')].filter(field => !field.labels.length).length"))
                .as(name)
                .isEqualTo(0L);
        assertThat(driver.manage().logs().get(LogType.BROWSER).getAll().stream().map(LogEntry::getMessage))
                .as(name)
                .allMatch(line -> line.contains("the server responded with a status of 4")
                        && !line.matches(".*/(assets|webjars)/.*"));
        picture(name);
        show(true, "dark");
        assertThat(script("return document.documentElement.scrollWidth"))
                .as(name)
                .isEqualTo(375L);
        picture(name + "-phone");
        show(false, "light");
    }

    @Override
    public void close() {
        driver.quit();
    }

    private void show(boolean phone, String scheme) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of(
                        "width",
                        phone ? 375 : 1200,
                        "height",
                        phone ? 1100 : 780,
                        "deviceScaleFactor",
                        1,
                        "mobile",
                        phone));
        driver.executeCdpCommand(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
    }

    private void picture(String name) {
        if (PICTURES != null) {
            assertThatCode(() -> Files.write(
                            Files.createDirectories(Path.of(PICTURES)).resolve(name + ".png"),
                            driver.getScreenshotAs(OutputType.BYTES)))
                    .doesNotThrowAnyException();
        }
    }

    /** The page may be changing. An alert that a script has opened is no such case. */
    private static void patiently(Runnable step) {
        Eventually.holds(() -> {
            try {
                step.run();
            } catch (UnhandledAlertException e) {
                throw e;
            } catch (WebDriverException e) {
                throw new AssertionError(e);
            }
        });
    }
}

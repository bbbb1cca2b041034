package io.ssfhub.interop;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.assertions.LocatorAssertions;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import io.ssfhub.support.Browser;
import io.ssfhub.support.Hub;
import java.util.Map;

/** An operator who uses the console in a browser, by what is visible on the page. */
final class ConsoleUser {
    private final Page page;

    /** Opens the hub's own URL, and signs in with the admin token. */
    ConsoleUser(Browser browser, Hub hub) {
        PlaywrightAssertions.setDefaultAssertionTimeout(60_000);
        page = browser.open(hub.url());
        fill("token", hub.adminToken());
        press("Sign in with the token");
    }

    void open(String section) {
        page.locator("nav").getByText(section).click();
    }

    void follow(String link) {
        page.locator("main")
                .getByText(link, new Locator.GetByTextOptions().setExact(true))
                .filter(new Locator.FilterOptions().setVisible(true))
                .first()
                .click();
    }

    void fill(String field, String value) {
        page.locator("main [name='" + field + "']:visible").fill(value);
    }

    void press(String button) {
        page.getByRole(
                        AriaRole.BUTTON,
                        new Page.GetByRoleOptions().setName(button).setExact(true))
                .click();
    }

    /** Follows a link to the presets, chooses one, and saves its form. */
    void add(String link, String preset, Map<String, String> fields) {
        follow(link);
        follow(preset);
        fields.forEach(this::fill);
        press("Save");
        expect("[role=status]").hasText("Saved.");
    }

    LocatorAssertions expect(String selector) {
        return PlaywrightAssertions.assertThat(page.locator(selector));
    }
}

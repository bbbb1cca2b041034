package io.ssfhub.action.connector;

import io.ssfhub.core.json.Text;
import java.net.URI;
import java.util.regex.Pattern;

/** The markup that a webhook's receiver reads in the body's strings, and that a sender's text must not trigger. */
enum MarkupEscape {
    NONE,
    SLACK,
    HTML;

    private static final Pattern SLACK_HOST = Pattern.compile("(?i)(.*\\.)?slack(-gov)?\\.com\\.?");
    /** Slack can read a word such as {@code @here} as a mention, even without angle brackets. */
    private static final Pattern MENTION = Pattern.compile("(?<![\\p{L}\\p{N}])@");

    private static final String ZERO_WIDTH_SPACE = Character.toString(0x200B);

    static MarkupEscape defaultFor(URI url) {
        return SLACK_HOST.matcher(url.getHost()).matches() ? SLACK : NONE;
    }

    String apply(String text) {
        return switch (this) {
            case NONE -> text;
            case SLACK ->
                MENTION.matcher(withEntities(Text.printable(text, Integer.MAX_VALUE)))
                        .replaceAll("@" + ZERO_WIDTH_SPACE);
            case HTML -> withEntities(text).replace("\"", "&quot;").replace("'", "&#39;");
        };
    }

    private static String withEntities(String text) {
        return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    }
}

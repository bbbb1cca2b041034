package io.ssfhub.platform.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Puts untrusted text into HTTP headers. */
public final class HeaderValues {
    private HeaderValues() {}

    /** Percent-encodes the percent sign, and everything that is not visible ASCII. */
    public static String escape(String value) {
        int plain = 0;
        while (plain < value.length() && isPlain(value.charAt(plain))) {
            plain++;
        }
        if (plain == value.length()) {
            return value;
        }
        StringBuilder header = new StringBuilder();
        for (byte unit : value.getBytes(UTF_8)) {
            header.append(isPlain(unit) ? String.valueOf((char) unit) : "%%%02X".formatted(unit));
        }
        return header.toString();
    }

    private static boolean isPlain(int unit) {
        return unit > ' ' && unit < 127 && unit != '%';
    }
}

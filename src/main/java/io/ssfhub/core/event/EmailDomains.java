package io.ssfhub.core.event;

import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * A list of email domains that an operator allows.
 *
 * @param domains in lower case; {@code *.example.com} matches the subdomains
 */
public record EmailDomains(Set<String> domains) {
    private static final Pattern DOMAIN = Pattern.compile("(\\*\\.)?[\\p{L}\\p{N}_-]+(\\.[\\p{L}\\p{N}_-]+)*");

    /** Returns the normalized form of one entry. Throws {@link MalformedException} if it is not a domain. */
    public static String parseEntry(String configured) {
        String domain = (configured.startsWith("@") ? configured.substring(1) : configured).toLowerCase(Locale.ROOT);
        if (!DOMAIN.matcher(domain).matches()) {
            throw new MalformedException(
                    "expected a domain such as example.com or *.example.com, found " + Text.quoted(configured));
        }
        return domain;
    }

    /** Returns whether the normalized email address is in one of the domains. */
    public boolean contain(String emailAddress) {
        String domain = emailAddress.substring(emailAddress.lastIndexOf('@') + 1);
        return emailAddress.contains("@")
                && domains.stream()
                        .anyMatch(allowed -> allowed.startsWith("*.")
                                ? domain.endsWith(allowed.substring(1))
                                : domain.equals(allowed));
    }
}

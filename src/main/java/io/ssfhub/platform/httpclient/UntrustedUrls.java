package io.ssfhub.platform.httpclient;

import io.ssfhub.core.json.MalformedException;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.regex.Pattern;

/**
 * Finds out, without a DNS lookup, whether the {@link AddressGuard} is certain to block a URL that another party has
 * supplied. A lookup would tell that party which internal names exist. The guard still checks every request.
 */
public final class UntrustedUrls {
    private static final Pattern IP_LITERAL =
            Pattern.compile("((25[0-5]|2[0-4]\\d|1?\\d?\\d)\\.){3}(25[0-5]|2[0-4]\\d|1?\\d?\\d)|\\[.*]");

    private UntrustedUrls() {}

    /** Parses the URL. Throws {@link MalformedException} if it is invalid, or if the policy forbids it. */
    public static URI parse(String text, NetworkPolicy policy) {
        URI url = Urls.parse(text);
        AddressRange range = rangeOf(url);
        if (range != AddressRange.PUBLIC && !policy.allowPrivateAddresses()) {
            throw new MalformedException("expected a public address, found a " + range.description()
                    + " one; only the hub's operator can allow that, with allow_private_addresses");
        }
        if (!Urls.isTls(url) && range != AddressRange.LOOPBACK && !policy.allowHttp()) {
            throw new MalformedException("expected https; only the hub's operator can allow http, with allow_http");
        }
        return url;
    }

    private static AddressRange rangeOf(URI url) {
        if (Urls.hasLoopbackHost(url)) {
            return AddressRange.LOOPBACK;
        }
        String host = url.getHost();
        try {
            if (IP_LITERAL.matcher(host).matches()) {
                return AddressRange.of(InetAddress.getByName(host));
            }
            if (!host.matches("[\\d.]+")) {
                return AddressRange.PUBLIC;
            }
        } catch (UnknownHostException e) {
            throw new MalformedException("expected a valid IP address as the host");
        }
        throw new MalformedException("expected a host name, or an IP address in its usual form");
    }
}

package io.ssfhub.action.connector;

import static org.assertj.core.api.Assertions.assertThat;

import io.ssfhub.platform.httpclient.OutboundResponse;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeliveryOutcomeUnitTest {
    /** The statuses that docs/reference/actions.md lists under "Retries". */
    @ParameterizedTest
    @CsvSource({
        "200, DELIVERED",
        "204, DELIVERED",
        "408, POSTPONED",
        "425, POSTPONED",
        "429, POSTPONED",
        "500, POSTPONED",
        "503, POSTPONED",
        "302, REFUSED",
        "400, REFUSED",
        "404, REFUSED",
        "499, REFUSED"
    })
    void theStatusDecidesWhetherADeliveryIsRetried(int status, DeliveryOutcome.Kind expected) {
        OutboundResponse response = new OutboundResponse(
                "POST https://target.test", status, MultiMap.caseInsensitiveMultiMap(), Buffer.buffer(), List.of());

        assertThat(DeliveryOutcome.of(response).kind()).isEqualTo(expected);
    }
}

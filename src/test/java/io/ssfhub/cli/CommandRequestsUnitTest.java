package io.ssfhub.cli;

import static io.ssfhub.support.TestJson.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.ssfhub.cli.demo.DemoServer.Request;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each command makes the request that the admin API documents. */
class CommandRequestsUnitTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            revoke a@b.c --reason x | POST subjects/revoke | {'subject':'a@b.c','reason':'x'}
            block 42 --issuer i | POST subjects/block | {'subject':'42','issuer':'i'}
            block --device d | POST subjects/block \
                | {'subject':{'format':'complex','device':{'format':'opaque','id':'d'}}}
            lift a@b.c | POST subjects/lift | {'subject':'a@b.c','what':'block'}
            lift a@b.c --risk --source s | POST subjects/lift | {'subject':'a@b.c','what':'risk','source':'s'}
            subjects a+b | GET subjects/search?prefix=a%2Bb |
            subjects show 42 --issuer i | GET subjects?subject=42&issuer=i |
            subjects recycle a@b.c | POST subjects/recycle | {'subject':'a@b.c'}
            subjects erase a@b.c --dry-run | POST subjects/erase | {'subject':'a@b.c','dry_run':true}
            blocks --source s | GET blocks?source=s&limit=1000 |
            links delete 1 | DELETE links/1 |
            sessions --state ended -n 5 | GET sessions?state=ended&limit=5 |
            sessions delete 1 | DELETE sessions/1 |
            check {"sub":"a"} --policy p | POST check | {'claims':{'sub':'a'},'policy':'p'}
            check eyJ.e30.c --explain | POST check/explain | {'token':'eyJ.e30.c'}
            check eyJ.e30.c --explain --sid s | POST check/explain | {'claims':{'sid':'s'}}
            policies test p {"sub":"a"} | POST check/explain | {'claims':{'sub':'a'},'policy':'p'}
            policies | GET policies |
            issuers show a/b | GET token-issuers/a%2Fb |
            issuers test i | GET token-issuers/i/test |
            sources --json LIST | GET sources |
            sources authorize s | POST sources/s/authorization |
            sources withdraw s --since 2026-01-05 | POST sources/s/withdraw \
                | {'since':'2026-01-05T00:00:00Z','dry_run':false}
            streams update s --event e | PATCH sources/s/stream | {'events_requested':['e']}
            streams replace s | PUT sources/s/stream | {}
            streams set-status s paused | PUT sources/s/stream/status | {'status':'paused'}
            streams add-subject s a@b.c | POST sources/s/subjects/add | {'subject':{'format':'email','email':'a@b.c'}}
            actions test a --type t --subject u | POST actions/a/test | {'type':'t','subject':'u','data':{}}
            actions drop a --state failed | POST actions/a/drop | {'state':'failed'}
            deliveries --event 1 | GET deliveries?event_id=1&limit=20 |
            deliveries retry 1 | POST deliveries/1/retry |
            receivers delete r | DELETE receivers/r |
            receivers delete-stream r --stream 1 | DELETE receivers/r/streams/1 |
            receivers set-status r paused | PUT receivers/r/streams/only/status | {'status':'paused'}
            rejections revalidate s --id 1 | POST rejections/revalidate | {'source':'s','id':'1'}
            tokens create t --role r --issuer i | POST tokens | {'name':'t','role':'r','issuers':['i']}
            tokens update 1 --no-issuers | PATCH tokens/1 | {'issuers':[]}
            keys rotate | POST keys |
            audit --since 2026-01-05 | GET audit?since=2026-01-05T00%3A00%3A00Z&limit=1000 |
            overview | GET setup |
            republish | POST state/republish | {}
            """)
    void commandMakesRequest(String command, String route, String body) throws IOException {
        try (MockHub hub = new MockHub(folder)) {
            hub.answer(200, json("{'items': [], 'status': {'streams': [{'stream_id': 'only'}]}}"));

            MockHub.Run run = hub.run(command.split(" "));

            assertThat(run.status()).as(run.err()).isIn(0, 3);
            Request last = hub.requests.get(hub.requests.size() - 1);
            assertThat(last.method() + " " + last.exchange().getRequestURI())
                    .isEqualTo(route.replace(" ", " /api/v1/"));
            assertThat(last.body().isEmpty() ? null : last.json()).isEqualTo(body == null ? null : json(body));
            assertThat(last.header("Authorization")).isEqualTo("Bearer " + MockHub.TOKEN);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ".", ".."})
    void nameThatWouldReachAnotherOperationIsNotSent(String id) throws IOException {
        try (MockHub hub = new MockHub(folder)) {
            assertThat(hub.run("receivers", "delete-stream", "r", "--stream", id)
                            .status())
                    .isEqualTo(1);
            assertThat(hub.requests).isEmpty();
        }
    }
}

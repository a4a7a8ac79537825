package dev.streamfit.proxy.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileClientTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "bytes=0-1    | Version/18.0 Safari/605    | identity            | true  | true",
        "bytes=0-     | Chrome/150.0 Safari/537    | identity;q=1, *;q=0 | true  | false",
        "bytes=0-     | Android 12 Chrome/110.0    | identity;q=1, *;q=0 | true  | false",
        "bytes=0-     | Chrome/130.0 Safari/537    | identity;q=1, *;q=0 | false | false",
        "bytes=9000-  | Chrome/150.0 Safari/537    | identity;q=1, *;q=0 | false | true",
        "''           | Chrome/150.0 Safari/537    | gzip, br            | false | false",
        "bytes=0-     | Gecko/20100101 Firefox/140 | identity            | false | false",
        "bytes=0-1023 | Gecko/20100101 Firefox/140 | identity            | false | true",
        "bytes=0-     | Wget/1.21                  | identity            | false | false",
        "bytes=9000-  | curl/8.1                   | ''                  | false | true",
        "bytes=-100   | curl/8.1                   | ''                  | false | true",
        "bytes=0-1,5-6| curl/8.1                   | ''                  | false | false"
      })
  void onlyPlayersAreSentToHls_andOnlyAPartNeedsTheLength(
      String range, String agent, String codings, boolean takesHls, boolean needsLength) {
    FileClient client =
        FileClient.of(
            new HeaderMap()
                .put(Headers.RANGE, range)
                .put(Headers.USER_AGENT, agent)
                .put(Headers.ACCEPT_ENCODING, codings));

    assertThat(client.takesHls()).isEqualTo(takesHls);
    assertThat(client.needsLength()).isEqualTo(needsLength);
  }
}

package dev.streamfit.proxy.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileClientTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "bytes=0-1     | Version/18.0 Safari/605 | Accept-Language:en   | true",
        "bytes=0-      | Chrome/150.0            | Sec-Fetch-Dest:video | true",
        "bytes=0-      | Chrome/150.0            | Accept-Language:en   | true",
        "bytes=0-      | Chrome/150.0            | Sec-Fetch-Dest:empty | false",
        "bytes=0-      | Chrome/150.0            | Connection:close     | false",
        "bytes=0-      | Android 12 Chrome/110.0 | Sec-Fetch-Dest:video | true",
        "bytes=0-      | Chrome/130.0            | Sec-Fetch-Dest:video | false",
        "bytes=9000-   | Chrome/150.0            | Sec-Fetch-Dest:video | false",
        "bytes=0-      | Firefox/140             | Sec-Fetch-Dest:video | false",
        "bytes=0-1023  | Firefox/140             | Sec-Fetch-Dest:video | false",
        "bytes=0-      | Wget/1.21               | Connection:close     | false",
        "bytes=9000-   | curl/8.1                | Connection:close     | false",
        "bytes=0-1023  | curl/8.1                | Connection:close     | false",
        "bytes=0-1023  | Version/18.0 Safari/605 | Accept-Language:en   | false",
        "bytes=0-1     | aria2/1.37              | Connection:close     | false",
        "bytes=-100    | curl/8.1                | Connection:close     | false",
        "bytes=0-1,5-6 | curl/8.1                | Connection:close     | false"
      })
  void onlyPlayersAreSentToHls(String range, String agent, String other, boolean takesHls) {
    String[] header = other.split(":", 2);
    FileClient client =
        FileClient.of(
            new HeaderMap()
                .put(Headers.RANGE, range)
                .put(Headers.USER_AGENT, agent)
                .put(Headers.ACCEPT, "*/*")
                .put(Headers.ACCEPT_ENCODING, "identity")
                .put(new HttpString(header[0]), header[1]));

    assertThat(client.takesHls()).isEqualTo(takesHls);
  }
}

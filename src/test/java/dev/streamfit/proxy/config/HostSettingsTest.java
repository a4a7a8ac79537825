package dev.streamfit.proxy.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.streamfit.manifest.Urls;
import dev.streamfit.proxy.http.TrustedProxies;
import dev.streamfit.proxy.origin.LinkedHosts;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which hosts {@code linked-hosts} and {@code trusted-proxies} take in. */
class HostSettingsTest {
  private final LinkedHosts hosts =
      LinkedHosts.parse(
          "Edge.example.com, *.cdn.example;https://other.example:8443/tenant [::1]:81,");

  @ParameterizedTest
  @CsvSource({
    "https://edge.example.com/a?b, true",
    "http://edge.example.com/a, true",
    "https://a.b.cdn.example/a, true",
    "https://other.example:8443/tenant/a, true",
    "http://[::1]:81/a, true",
    "https://edge.example.com:8443/a, false",
    "https://edge.example.com.evil.example/a, false",
    "https://evilcdn.example/a, false",
    "https://cdn.example/a, false",
    "https://evil.example#.cdn.example/a, false",
    "https://evil.example%2f.cdn.example/a, false",
    "http://other.example:8443/tenant/a, false",
    "https://other.example:8443/tenants/a, false",
    "ftp://edge.example.com/a, false"
  })
  void linkedHosts_aUrl_isReachableOnlyIfARuleNamesIt(String url, boolean named) {
    String forged = LinkedHosts.PREFIX + Urls.escape(url.replace("://", "/"));

    assertThat(hosts.targetOf(url)).isEqualTo(named ? Optional.of(forged) : Optional.empty());
    assertThat(
            hosts
                .mountOf(forged)
                .map(mount -> mount.baseUrl() + forged.substring(mount.prefix().length())))
        .isEqualTo(named ? Optional.of(url) : Optional.empty());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "*",
        "*.com",
        "*.0.0.1",
        "a.example:99999",
        "https://me:MARK@a.example",
        "a.example/?key=MARK"
      })
  void linkedHosts_aRuleThatIsTooWideOrMalformed_isRefused(String rule) {
    assertThatThrownBy(() -> LinkedHosts.parse(rule))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageNotContaining("MARK");
  }

  @ParameterizedTest
  @CsvSource({
    "loopback, 127.8.0.1, true",
    "loopback, ::1, true",
    "loopback, 10.0.0.1, false",
    "Private, 172.31.255.255, true",
    "private, 172.32.0.0, false",
    "private, fd00::5, true",
    "192.0.2.7 2001:db8::/32, 192.0.2.7, true",
    "192.0.2.7 2001:db8::/32, 192.0.2.6, false",
    "192.0.2.7 2001:db8::/32, 2001:db8:1::1, true",
    "0.0.0.0/0, 203.0.113.9, true"
  })
  void trustedProxies_anAddress_countsOnlyInsideItsNetworks(
      String list, String address, boolean trusted) {
    assertThat(TrustedProxies.parse(list).contains(TrustedProxies.literal(address).orElseThrow()))
        .isEqualTo(trusted);
  }

  @ParameterizedTest
  @ValueSource(strings = {"balancer.example", "10.0.0.300", "10.0.0.0/33", "10.0.0/8", "10.0.0.0/"})
  void trustedProxies_somethingElse_isRefused(String list) {
    assertThatThrownBy(() -> TrustedProxies.parse(list)).hasMessageContaining("is not an address");
  }
}

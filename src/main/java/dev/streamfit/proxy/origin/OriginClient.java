package dev.streamfit.proxy.origin;

import dev.streamfit.manifest.Urls;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.ProxyLimits;
import io.undertow.util.HeaderMap;
import io.undertow.util.HeaderValues;
import io.undertow.util.HttpString;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import org.apache.hc.client5.http.classic.methods.HttpUriRequestBase;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.config.RequestConfig;
import org.apache.hc.client5.http.impl.DefaultHttpRequestRetryStrategy;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.ManagedHttpClientConnectionFactory;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.client5.http.impl.routing.DefaultRoutePlanner;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.MessageConstraintException;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.util.TimeValue;
import org.apache.hc.core5.util.Timeout;

/** The connections to origin servers. The client follows no redirect and keeps no cookie. */
public final class OriginClient implements AutoCloseable {
  private static final int MAX_CONNECTIONS = 2048;

  private final CloseableHttpClient client;
  private final Downloads downloads;

  public OriginClient(Duration silenceLimit, Downloads downloads) {
    this.downloads = downloads;
    Http1Config headerLimits =
        Http1Config.custom()
            .setMaxLineLength(ProxyLimits.HEADER_LINE_BYTES)
            .setMaxHeaderCount(ProxyLimits.HEADER_LINES)
            .build();
    Timeout timeout = Timeout.of(silenceLimit);
    ConnectionConfig connections =
        ConnectionConfig.custom()
            .setConnectTimeout(timeout)
            .setSocketTimeout(timeout)
            .setValidateAfterInactivity(TimeValue.ofSeconds(1))
            .build();
    client =
        HttpClients.custom()
            .setConnectionManager(
                PoolingHttpClientConnectionManagerBuilder.create()
                    .setConnectionFactory(
                        ManagedHttpClientConnectionFactory.builder()
                            .http1Config(headerLimits)
                            .build())
                    .setDefaultConnectionConfig(connections)
                    .setMaxConnTotal(MAX_CONNECTIONS)
                    .setMaxConnPerRoute(MAX_CONNECTIONS)
                    .build())
            .setDefaultRequestConfig(
                RequestConfig.custom()
                    .setConnectionRequestTimeout(timeout)
                    .setProtocolUpgradeEnabled(false)
                    .setAuthenticationEnabled(false)
                    .build())
            .setRoutePlanner(new DefaultRoutePlanner(null))
            .setRetryStrategy(new RetryOnClosedConnection())
            .disableRedirectHandling()
            .disableCookieManagement()
            .disableContentCompression()
            .disableAuthCaching()
            .disableConnectionState()
            .disableDefaultUserAgent()
            .build();
  }

  OriginResponse send(
      Mount mount,
      String method,
      String url,
      HeaderMap headers,
      byte[] body,
      DownloadDemand demand) {
    int pathStart = Mount.pathStart(url);
    HttpUriRequestBase request =
        new HttpUriRequestBase(method, URI.create(url.substring(0, pathStart)));
    Secrets secrets = mount.secrets();
    String path = secrets.restore(secrets.withoutParameters(url.substring(pathStart)));
    request.setPath(Urls.withParameters(Urls.escape(path), mount.query()));
    for (HeaderValues values : headers) {
      values.forEach(value -> request.addHeader(values.getHeaderName().toString(), value));
    }
    if (!mount.authorization().isEmpty()) {
      request.setHeader("Authorization", mount.authorization());
    }
    if (method.equals("POST")) {
      request.setEntity(new ByteArrayEntity(body, null));
    }
    // A body that was read to its end has given its connection back already. Closing any other
    // would first read the rest of the file, so the request is cancelled instead.
    Downloads.Download download =
        downloads.start(
            Urls.withoutQuery(mount.prefix() + url.substring(mount.baseUrl().length())),
            demand,
            request::cancel);
    try {
      return execute(request, download);
    } catch (IOException | RuntimeException e) {
      download.close();
      download.failIfAborted(e);
      throw failure(e, secrets);
    }
  }

  private static HttpFailure failure(Exception cause, Secrets secrets) {
    if (cause instanceof MessageConstraintException) {
      return new HttpFailure(
          502,
          "the origin's headers are over the limit of %d lines of %d kB"
              .formatted(ProxyLimits.HEADER_LINES, ProxyLimits.HEADER_LINE_BYTES / 1000));
    }
    // The client quotes what it cannot parse, and that goes into the log.
    String message = secrets.mask(String.valueOf(cause.getMessage()));
    return HttpFailure.originFailed(
        cause instanceof InterruptedIOException
            ? new InterruptedIOException(message)
            : new IOException(message));
  }

  private OriginResponse execute(HttpUriRequestBase request, Downloads.Download download)
      throws IOException {
    ClassicHttpResponse response =
        client.executeOpen(
            new HttpHost(request.getScheme(), request.getAuthority()), request, null);
    HeaderMap received = new HeaderMap();
    for (Header header : response.getHeaders()) {
      HttpString name = HttpString.tryFromString(header.getName());
      if (name != null) {
        received.add(name, header.getValue());
      }
    }
    HttpEntity entity = response.getEntity();
    if (entity == null) {
      response.close();
      download.close();
      return OriginResponse.empty(response.getCode(), received);
    }
    return new OriginResponse(
        response.getCode(), received, download.counting(entity.getContent()), download);
  }

  @Override
  public void close() {
    client.close(CloseMode.IMMEDIATE);
  }

  /** One more try when a kept connection turns out to be closed; none because of a status. */
  private static final class RetryOnClosedConnection extends DefaultHttpRequestRetryStrategy {
    RetryOnClosedConnection() {
      super(
          1,
          TimeValue.ZERO_MILLISECONDS,
          List.of(
              InterruptedIOException.class,
              MessageConstraintException.class,
              java.net.ConnectException.class,
              javax.net.ssl.SSLHandshakeException.class),
          List.of());
    }
  }
}

package dev.streamfit.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.streamfit.proxy.Rig;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A headless Firefox that can look up no name. It speaks WebDriver BiDi itself, and needs no
 * driver.
 */
public final class Firefox implements BrowserTab, AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern LISTENING = Pattern.compile("listening on (ws://\\S+)\\s");
  private static final String PREFERENCES =
      """
  user_pref("network.dns.disabled", true);
  user_pref("network.proxy.type", 0);
  user_pref("media.autoplay.default", 0);
  user_pref("media.volume_scale", "0.0");
  """;

  private final BlockingQueue<String> messages = new LinkedBlockingQueue<>();
  private final Process process;
  private final WebSocket socket;
  private final String tab;
  private int lastId;

  public Firefox(Path work) throws IOException {
    ProgramGuard.check("firefox-esr");
    Path profile = Files.createTempDirectory(work, "firefox");
    Files.writeString(profile.resolve("user.js"), PREFERENCES);
    Path log = profile.resolve("log");
    ProcessBuilder command =
        new ProcessBuilder(
            "firefox-esr",
            "--headless",
            "--no-remote",
            "--profile",
            profile.toString(),
            "--remote-debugging-port",
            "0");
    command.environment().put("HOME", profile.toString());
    process = command.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      Rig.await(
          "Firefox listens",
          () -> !process.isAlive() || LISTENING.matcher(contentOf(log.toFile())).find());
      Matcher address = LISTENING.matcher(contentOf(log.toFile()));
      assertThat(address.find()).as(contentOf(log.toFile())).isTrue();
      socket =
          HttpClient.newHttpClient()
              .newWebSocketBuilder()
              .buildAsync(URI.create(address.group(1) + "/session"), new Inbox())
              .join();
      call("session.new", Map.of("capabilities", Map.of()));
      tab = call("browsingContext.create", Map.of("type", "tab")).get("context").asText();
    } catch (RuntimeException | AssertionError e) {
      close();
      throw e;
    }
  }

  private final class Inbox implements WebSocket.Listener {
    private final StringBuilder message = new StringBuilder();

    @Override
    public CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
      message.append(part);
      if (last) {
        messages.add(message.toString());
        message.setLength(0);
      }
      from.request(1);
      return null;
    }
  }

  /** One command's result. No events are subscribed to, so the next message is its answer. */
  private JsonNode call(String method, Map<String, Object> parameters) {
    try {
      socket
          .sendText(
              JSON.writeValueAsString(
                  Map.of("id", ++lastId, "method", method, "params", parameters)),
              true)
          .join();
      JsonNode answer =
          JSON.readTree(
              Objects.requireNonNull(messages.poll(Hang.SECONDS, TimeUnit.SECONDS), method));
      assertThat(answer.path("type").asText()).as(answer.toString()).isEqualTo("success");
      return answer.get("result");
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  @Override
  public void open(String url) {
    call("browsingContext.navigate", Map.of("context", tab, "url", url, "wait", "complete"));
  }

  @Override
  public String text(String expression) {
    JsonNode outcome =
        call(
            "script.evaluate",
            Map.of(
                "expression",
                "String(" + expression + ")",
                "target",
                Map.of("context", tab),
                "awaitPromise",
                false));
    assertThat(outcome.path("type").asText()).as(outcome.toString()).isEqualTo("success");
    return outcome.at("/result/value").asText();
  }

  @Override
  public void await(String expression) {
    Rig.await(expression, () -> text("!!(" + expression + ")").equals("true"));
  }

  @Override
  public void close() {
    List<ProcessHandle> children = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    children.forEach(ProcessHandle::destroyForcibly);
  }
}

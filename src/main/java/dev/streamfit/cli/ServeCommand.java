package dev.streamfit.cli;

import dev.streamfit.cli.view.Terminal;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Json;
import dev.streamfit.proxy.ProxyServer;
import dev.streamfit.proxy.config.ProxyConfig;
import dev.streamfit.proxy.config.Setting;
import dev.streamfit.proxy.config.SettingValues;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code streamfit serve}. */
@Command(
    name = "serve",
    description = "Run the proxy in front of a media server or a folder.",
    footer =
        "%nEach setting can also be an environment variable, such as STREAMFIT_CACHE_DIR, or a key in the --config file.")
final class ServeCommand extends Subcommand implements Callable<Integer> {

  @Option(
      names = "--config",
      paramLabel = "FILE",
      order = 100,
      defaultValue = "${env:STREAMFIT_CONFIG}",
      description = "A JSON file of settings.")
  @Nullable Path configFile;

  @Option(
      names = "--sign",
      paramLabel = "PATH",
      order = 101,
      description = "Print this path and query with a signature, and exit.")
  @Nullable String toSign;

  @Option(
      names = "--sign-for",
      paramLabel = "TIME",
      order = 102,
      description = "How long that signature lasts. Default: 24h.")
  String signFor = "24h";

  @Option(names = "--json", order = 103, description = "Print the addresses as JSON.")
  boolean json;

  /** Gives each setting its flag. */
  @Spec
  void addFlags(CommandSpec command) {

    int order = 0;
    for (Setting setting : Setting.values()) {
      OptionSpec.Builder flag =
          OptionSpec.builder("--" + setting.key())
              .paramLabel(setting.label())
              .description(setting.help())
              .order(order++);
      if (setting.label().equals("on|off")) {
        flag.arity("0..1").fallbackValue("on");
      }
      command.addOption(
          flag.type(setting == Setting.ORIGIN ? String[].class : String.class).build());
    }
  }

  @Override
  public Integer call() {
    SettingValues values = SettingValues.gather(flags(), System.getenv(), configFile);
    ProxyConfig config = new ProxyConfig(values);
    if (!values.mistakes().isEmpty()) {
      values.mistakes().forEach(err()::report);
      return ExitCode.USAGE;
    }
    if (toSign != null) {
      Duration lifetime = Failures.parse("--sign-for: ", signFor, SettingValues::parseTime);
      String signed = config.sign(toSign, Instant.now().plus(lifetime));
      out().writer().println(json ? Json.compact(Json.object().put("path", signed)) : signed);
      return 0;
    }
    ProxyServer server = new ProxyServer(config, err().writer());
    Thread stop = new Thread(server::close);
    Runtime.getRuntime().addShutdownHook(stop);
    announce(server, out());
    server.warmUp();
    try {
      new CountDownLatch(1).await();
    } catch (InterruptedException e) {
      Runtime.getRuntime().removeShutdownHook(stop);
      server.close();
    }
    return 0;
  }

  private Map<Setting, List<String>> flags() {
    Map<Setting, List<String>> flags = new EnumMap<>(Setting.class);
    for (Setting setting : Setting.values()) {
      List<String> texts = spec.findOption("--" + setting.key()).originalStringValues();
      if (!texts.isEmpty()) {
        flags.put(setting, texts);
      }
    }
    return flags;
  }

  private void announce(ProxyServer server, Terminal out) {
    if (json) {
      out.jsonLine(
          Json.object()
              .put("url", server.url())
              .put("admin", server.adminUrl().orElse(null))
              .put("sample", server.sampleUrl().orElse(null))
              .put("play", server.playUrl().orElse(null))
              .put("browse", server.browseUrl().orElse(null)));
    } else {
      server.playUrl().ifPresent(url -> out.line("Play       " + url));
      server.sampleUrl().ifPresent(url -> out.line("As a file  " + url));
      server.browseUrl().ifPresent(url -> out.line("Browse     " + url));
      out.line("Proxy      " + server.url() + "/");
      server.adminUrl().ifPresent(url -> out.line("Dashboard  " + url + "/"));
    }
  }
}

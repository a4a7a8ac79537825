package dev.streamfit.proxy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.streamfit.io.Json;
import dev.streamfit.proxy.config.Setting;
import dev.streamfit.testing.Hang;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** {@code streamfit serve} in a JVM of its own, on free ports. */
public final class ServeProcess implements AutoCloseable {
  private static final Path LOG = Path.of("target", "serve.log");

  private final Process process;
  private final JsonNode addresses;

  public ServeProcess(List<String> javaOptions, String... flags) throws IOException {
    this(LOG, javaOptions, flags);
  }

  /** As above, with its standard error going to {@code log}. */
  ServeProcess(Path log, List<String> javaOptions, String... flags) throws IOException {
    process =
        start(
            log,
            javaOptions,
            Stream.concat(Stream.of("--json"), Stream.of(flags)).toArray(String[]::new));
    addresses = Json.parse("serve", String.valueOf(process.inputReader().readLine()));
  }

  /** Starts it with the options that {@code bin/streamfit} gives. */
  static Process start(List<String> javaOptions, String... flags) throws IOException {
    return start(LOG, javaOptions, flags);
  }

  private static Process start(Path log, List<String> javaOptions, String... flags)
      throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    command.addAll(
        List.of(
            "-XX:+UseSerialGC",
            "-Dorg.bytedeco.javacpp.maxPhysicalBytes=0",
            "-cp",
            System.getProperty("java.class.path")));
    command.addAll(javaOptions.isEmpty() ? List.of("-Xms128m") : javaOptions);
    command.addAll(List.of("dev.streamfit.cli.Main", "serve", "--listen", "0", "--admin", "0"));
    command.addAll(List.of(flags));
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.appendTo(log.toFile()));
    builder.environment().put("MALLOC_ARENA_MAX", "2");
    // As variables, so that a flag can still set them.
    builder.environment().put(Setting.ACCESS_LOG.variable(), "off");
    builder.environment().put(Setting.ORIGIN_TIMEOUT.variable(), Hang.SETTING);
    builder.environment().put(Setting.CLIENT_TIMEOUT.variable(), Hang.SETTING);
    return builder.start();
  }

  public String url(String target) {
    return addresses.path("url").asText() + target;
  }

  String adminUrl() {
    return addresses.path("admin").asText();
  }

  public double metric(String start) {
    return Rig.metric(adminUrl(), start);
  }

  /** Waits until it uses next to no processor time: it neither works ahead nor compiles. */
  public void awaitIdle() {
    Supplier<Duration> used = () -> process.info().totalCpuDuration().orElseThrow();
    Rig.await(
        "the proxy is idle",
        () -> {
          Duration before = used.get();
          LockSupport.parkNanos(300_000_000);
          return used.get().minus(before).toMillis() <= 20;
        });
  }

  public long pid() {
    return process.pid();
  }

  /**
   * A number from Linux's account of the process, such as {@code VmRSS} in kB or {@code Threads}.
   */
  public long status(String field) throws IOException {
    String line =
        Files.readAllLines(Path.of("/proc", "" + pid(), "status")).stream()
            .filter(each -> each.startsWith(field + ":"))
            .findFirst()
            .orElseThrow();
    return Long.parseLong(line.replaceAll("\\D", ""));
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}

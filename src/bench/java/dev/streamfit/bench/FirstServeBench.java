package dev.streamfit.bench;

import dev.streamfit.api.ProxyHandler;
import dev.streamfit.testing.Witness;
import io.undertow.Undertow;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Times the first ever {@code serve} after a build: each run has an empty home, so no caches. */
public final class FirstServeBench {
  private static final int ROUNDS = 5;

  private FirstServeBench() {}

  /** Seconds from the start of the process. */
  private record Times(double url, double firstByte, double lastByte) {}

  /** A program that embeds the proxy, and gives it no origin. */
  public static final class Embedder {
    private Embedder() {}

    public static void main(String[] args) {
      Undertow server =
          Undertow.builder().addHttpListener(0, "127.0.0.1", new ProxyHandler(Map.of())).build();
      server.start();
      int port = ((InetSocketAddress) server.getListenerInfo().get(0).getAddress()).getPort();
      System.out.println("As a file http://127.0.0.1:" + port + "/sample.mp4?kbps=400");
    }
  }

  public static void main(String[] args) throws IOException {
    Table table =
        new Table(
            "Seconds from the command, the median of " + ROUNDS,
            "From",
            "URL printed",
            "First byte",
            "Last byte",
            "Slowest first byte");
    try (ProxyScratch scratch = new ProxyScratch()) {
      report(table, "A checkout", scratch.folder, serve(Path.of("")));
      report(table, "The package", scratch.folder, serve(layOutPackage(scratch.folder)));
      String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
      String classpath = "target/app/streamfit.jar:target/bench-classes";
      report(
          table,
          "The library",
          scratch.folder,
          List.of(java, "-cp", classpath, Embedder.class.getName()));
    }
  }

  private static List<String> serve(Path root) {
    return List.of(
        root.resolve("bin/streamfit").toString(), "serve", "--listen", "0", "--admin", "0");
  }

  /** What the package runs from. Unlike a checkout, it has no archive of classes. */
  private static Path layOutPackage(Path folder) throws IOException {
    Path root = Files.createDirectory(folder.resolve("package"));
    Witness.run("cp", "-R", "bin", "target/app/streamfit.jar", "target/lib", root);
    return root;
  }

  private static void report(Table table, String name, Path folder, List<String> command)
      throws IOException {
    List<Times> runs = new ArrayList<>();
    for (int round = 0; round < ROUNDS; round++) {
      runs.add(time(command, Files.createTempDirectory(folder, "home")));
    }
    table.row(
        name,
        ProxyScratch.median(runs.stream().map(Times::url).toList()),
        ProxyScratch.median(runs.stream().map(Times::firstByte).toList()),
        ProxyScratch.median(runs.stream().map(Times::lastByte).toList()),
        runs.stream().mapToDouble(Times::firstByte).max().orElseThrow());
  }

  private static Times time(List<String> command, Path home) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD);
    builder.environment().put("XDG_CACHE_HOME", home.resolve(".cache").toString());
    // Java takes the home, where JavaCPP unpacks FFmpeg, from the user's account and not from HOME.
    builder
        .environment()
        .put("JDK_JAVA_OPTIONS", "-Duser.home=" + home + " -Djava.io.tmpdir=" + home);
    long startNanos = System.nanoTime();
    Process process = builder.start();
    try {
      String line =
          process
              .inputReader()
              .lines()
              .filter(each -> each.startsWith("As a file"))
              .findFirst()
              .orElseThrow();
      double urlSeconds = secondsSince(startNanos);
      try (InputStream body =
          URI.create(line.substring(line.indexOf("http"))).toURL().openStream()) {
        if (body.read() < 0) {
          throw new IOException("the answer is empty");
        }
        double firstSeconds = secondsSince(startNanos);
        body.transferTo(OutputStream.nullOutputStream());
        return new Times(urlSeconds, firstSeconds, secondsSince(startNanos));
      }
    } finally {
      process.destroy();
      process.onExit().join();
    }
  }

  private static double secondsSince(long startNanos) {
    return (System.nanoTime() - startNanos) / 1e9;
  }
}

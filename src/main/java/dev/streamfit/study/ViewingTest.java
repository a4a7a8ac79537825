package dev.streamfit.study;

import dev.streamfit.compare.Comparison;
import dev.streamfit.compare.report.ViewingCopy;
import dev.streamfit.io.Failures;
import dev.streamfit.io.ListenAddresses;
import dev.streamfit.io.Source;
import dev.streamfit.io.TempFolder;
import io.undertow.Undertow;
import io.undertow.UndertowOptions;
import io.undertow.server.HttpHandler;
import io.undertow.server.handlers.BlockingHandler;
import io.undertow.util.StatusCodes;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/** A blind viewing test, served to browsers until it is closed. */
public final class ViewingTest implements AutoCloseable {
  private static final int IDLE_TIMEOUT_MS = 60_000;
  private static final int WORKERS = 32;

  private final Undertow server;
  private final VoteLog log;
  private final TempFolder copies;
  private volatile HttpHandler handler =
      exchange ->
          exchange
              .setStatusCode(StatusCodes.SERVICE_UNAVAILABLE)
              .getResponseSender()
              .send("The videos are being prepared. Reload soon.");

  /**
   * How a test is run.
   *
   * @param votes the CSV file that takes the votes; an earlier test's is continued
   * @param clipUs how much of each video is shown
   */
  public record Config(VotingMethod method, Path votes, InetSocketAddress address, long clipUs) {}

  /**
   * Starts to listen and prepares the videos.
   *
   * @param status told what happens, a line at a time
   */
  public ViewingTest(List<StudyScene> scenes, Config config, Consumer<String> status) {
    List<Path> files = scenes.stream().flatMap(scene -> scene.files().stream()).toList();
    for (Path file : files) {
      if (files.indexOf(file) != files.lastIndexOf(file)) {
        throw Failures.usage(file + ": is in more than one scene");
      }
      Comparison.check(Source.of(file));
    }
    // Whatever can fail quickly comes before the copies, which take long.
    server = listen(config.address(), exchange -> handler.handleRequest(exchange));
    try {
      log = VoteLog.open(config.votes(), config.method());
    } catch (RuntimeException e) {
      server.stop();
      throw e;
    }
    copies = new TempFolder();
    try {
      List<List<Stimulus>> stimuli = new ArrayList<>();
      for (StudyScene scene : scenes) {
        List<Stimulus> videos = new ArrayList<>();
        for (Path file : scene.files()) {
          status.accept("preparing " + file);
          Path copy = copies.file(files.indexOf(file) + ".mp4");
          ViewingCopy.write(Source.of(file), Source.of(scene.reference()), config.clipUs(), copy);
          videos.add(new Stimulus(nameOf(file, files), copy));
        }
        stimuli.add(videos);
      }
      handler = new StudyHandler(config.method(), stimuli, log, status);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** The file's name, or its whole path where two share a name. */
  private static String nameOf(Path file, List<Path> files) {
    String name = VoteColumns.fileName(file.toString());
    List<String> names = files.stream().map(each -> VoteColumns.fileName(each.toString())).toList();
    return Collections.frequency(names, name) > 1 ? file.toString() : name;
  }

  private static Undertow listen(InetSocketAddress address, HttpHandler handler) {
    Undertow server =
        Undertow.builder()
            .addHttpListener(address.getPort(), address.getHostString())
            .setIoThreads(1)
            .setWorkerThreads(WORKERS)
            .setServerOption(UndertowOptions.IDLE_TIMEOUT, IDLE_TIMEOUT_MS)
            .setHandler(new BlockingHandler(handler))
            .build();
    try {
      server.start();
    } catch (RuntimeException e) {
      throw ListenAddresses.cannotListen(address, "listen", e);
    }
    return server;
  }

  /** Where viewers go. */
  public String url() {
    InetSocketAddress bound = (InetSocketAddress) server.getListenerInfo().get(0).getAddress();
    return ListenAddresses.url("http", bound, bound.getPort()) + "/";
  }

  @Override
  public void close() {
    server.stop();
    copies.close();
    log.close();
  }
}

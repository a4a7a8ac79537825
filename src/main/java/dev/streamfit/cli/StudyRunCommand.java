package dev.streamfit.cli;

import dev.streamfit.cli.view.Terminal;
import dev.streamfit.io.Json;
import dev.streamfit.io.ListenAddresses;
import dev.streamfit.picture.Times;
import dev.streamfit.study.StudyScene;
import dev.streamfit.study.ViewingTest;
import dev.streamfit.study.VotingMethod;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code streamfit study run}. */
@Command(
    name = "run",
    description = "Serve a blind viewing test to browsers, until Ctrl-C.",
    sortOptions = false)
final class StudyRunCommand implements Callable<Integer> {
  private static final double MAX_SECONDS = 120;

  @Spec CommandSpec spec;

  @Parameters(paramLabel = "VIDEO", description = "A reference, then its versions.")
  List<Path> videos = new ArrayList<>();

  @Option(
      names = "--plan",
      paramLabel = "CSV",
      description =
          "In place of videos: several scenes, as a table with the columns reference and video.")
  @Nullable Path plan;

  @Option(names = "--method", paramLabel = "NAME", description = "samviq (default) or pairs.")
  VotingMethod method = VotingMethod.SAMVIQ;

  @Option(
      names = "--votes",
      paramLabel = "FILE",
      description =
          "The CSV file that takes the votes, and is continued if it exists (default: votes.csv).")
  Path votes = Path.of("votes.csv");

  @Option(
      names = "--seconds",
      paramLabel = "N",
      description = "How much of each video is shown (default: 15; at most 120).")
  double seconds = 15;

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "Where to listen (default: 127.0.0.1:8070).")
  String listen = "127.0.0.1:8070";

  @Option(names = "--json", description = "Print the address as JSON.")
  boolean json;

  @Override
  public Integer call() {
    if (!(seconds > 0 && seconds <= MAX_SECONDS)) {
      throw Usage.error("--seconds must be above 0 and at most 120");
    }
    ViewingTest.Config settings =
        new ViewingTest.Config(method, votes, address(), Math.max(1, Times.micros(seconds)));
    PrintWriter out = spec.commandLine().getOut();
    try (ViewingTest test =
        new ViewingTest(
            scenes(),
            settings,
            line -> spec.commandLine().getErr().println(Terminal.printable(line)))) {
      out.println(
          json
              ? Json.compact(Json.object().put("url", test.url()).put("votes", votes.toString()))
              : "Viewers open "
                  + test.url()
                  + "\nVotes go to "
                  + Terminal.printable(votes.toString())
                  + ". Ctrl-C ends the test.");
      out.flush();
      new CountDownLatch(1).await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return 0;
  }

  private List<StudyScene> scenes() {
    if (plan != null && videos.isEmpty()) {
      return StudyScene.readPlan(plan);
    }
    if (plan != null || videos.size() < 2) {
      throw Usage.error("name either a reference and its versions, or a table of them with --plan");
    }
    return List.of(new StudyScene(videos.get(0), videos.subList(1, videos.size())));
  }

  private InetSocketAddress address() {
    try {
      return ListenAddresses.parse(listen);
    } catch (IllegalArgumentException e) {
      throw Usage.error("--listen: " + e.getMessage());
    }
  }
}

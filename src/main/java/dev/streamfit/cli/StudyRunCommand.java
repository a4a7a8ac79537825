package dev.streamfit.cli;

import dev.streamfit.io.Failures;
import dev.streamfit.io.Json;
import dev.streamfit.io.ListenAddresses;
import dev.streamfit.picture.Times;
import dev.streamfit.study.StudyScene;
import dev.streamfit.study.ViewingTest;
import dev.streamfit.study.VotingMethod;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code streamfit study run}. */
@Command(name = "run", description = "Serve a blind viewing test to browsers, until Ctrl-C.")
final class StudyRunCommand extends Subcommand implements Runnable {
  private static final double MAX_SECONDS = 120;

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
  public void run() {
    if (!(seconds > 0 && seconds <= MAX_SECONDS)) {
      throw Failures.usage("--seconds must be above 0 and at most 120");
    }
    InetSocketAddress address = Failures.parse("--listen: ", listen, ListenAddresses::parse);
    long clipUs = Math.max(1, Times.micros(seconds));
    ViewingTest.Config config = new ViewingTest.Config(method, votes, address, clipUs);
    try (ViewingTest test = new ViewingTest(scenes(), config, err()::line)) {
      if (json) {
        out().jsonLine(Json.object().put("url", test.url()).put("votes", votes.toString()));
      } else {
        out().line("Viewers open " + test.url());
        out().line("Votes go to " + votes + ". Ctrl-C ends the test.");
      }
      new CountDownLatch(1).await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private List<StudyScene> scenes() {
    if (plan != null && videos.isEmpty()) {
      return StudyScene.readPlan(plan);
    }
    if (plan != null || videos.size() < 2) {
      throw Failures.usage(
          "name either a reference and its versions, or a table of them with --plan");
    }
    return List.of(new StudyScene(videos.get(0), videos.subList(1, videos.size())));
  }
}

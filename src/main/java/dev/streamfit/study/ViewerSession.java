package dev.streamfit.study;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.streamfit.io.Csv;
import dev.streamfit.io.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;

/** One viewer's trials, in a random order. The test is blind: the page is told no file names. */
final class ViewerSession {
  private static final int TOP_SCORE = 100;

  /** One screen: the videos in the order of their letters. */
  private record Trial(Stimulus reference, List<Stimulus> videos) {}

  private final String viewer;
  private final VotingMethod method;
  private final List<Trial> trials = new ArrayList<>();
  private int trialsDone;

  /** Each scene lists its reference first. It takes part like any other video. */
  ViewerSession(String viewer, VotingMethod method, List<List<Stimulus>> scenes, Random random) {
    this.viewer = viewer;
    this.method = method;
    for (List<Stimulus> scene : scenes) {
      if (method == VotingMethod.SAMVIQ) {
        trials.add(new Trial(scene.get(0), new ArrayList<>(scene)));
      }
      for (int first = 0; method == VotingMethod.PAIRS && first < scene.size(); first++) {
        for (int second = first + 1; second < scene.size(); second++) {
          trials.add(new Trial(scene.get(0), Arrays.asList(scene.get(first), scene.get(second))));
        }
      }
    }
    Collections.shuffle(trials, random);
    trials.forEach(trial -> Collections.shuffle(trial.videos(), random));
  }

  synchronized ObjectNode state() {
    return Json.object()
        .put("method", method.id())
        .put("trial", trialsDone)
        .put("trials", trials.size())
        .put("videos", trialsDone < trials.size() ? trials.get(trialsDone).videos().size() : 0);
  }

  /** The file behind a letter of a trial, or behind {@code REF} in SAMVIQ. */
  Optional<Path> videoFile(int trial, String letter) {
    if (trial >= trials.size()) {
      return Optional.empty();
    }
    if (letter.equals("REF")) {
      return method == VotingMethod.SAMVIQ
          ? Optional.of(trials.get(trial).reference().file())
          : Optional.empty();
    }
    return trials.get(trial).videos().stream()
        .skip(letter.charAt(0) - 'A')
        .findFirst()
        .map(Stimulus::file);
  }

  /**
   * Records a vote. One that was recorded before, and whose answer was lost, is not counted again.
   *
   * @throws IllegalArgumentException if the vote does not fit the trial
   */
  synchronized void vote(JsonNode vote, VoteLog log) throws IOException {
    int number = intUpTo(vote.path("trial"), Math.min(trialsDone, trials.size() - 1));
    if (number < trialsDone) {
      return;
    }
    Trial trial = trials.get(number);
    List<Stimulus> videos = trial.videos();
    String time = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
    String reference = trial.reference().name();
    StringBuilder rows = new StringBuilder();
    if (method == VotingMethod.PAIRS) {
      int choice = intUpTo(vote.path("choice"), 1);
      String other = videos.get(1 - choice).name();
      rows.append(Csv.line(viewer, reference, videos.get(choice).name(), other, time));
    } else {
      for (int index = 0; index < videos.size(); index++) {
        int score = intUpTo(vote.path("scores").path(index), TOP_SCORE);
        rows.append(Csv.line(viewer, reference, videos.get(index).name(), score, time));
      }
    }
    log.append(rows.toString());
    trialsDone++;
  }

  private static int intUpTo(JsonNode value, int highest) {
    if (!value.isIntegralNumber() || value.longValue() < 0 || value.longValue() > highest) {
      throw new IllegalArgumentException("the vote needs a whole number from 0 to " + highest);
    }
    return value.intValue();
  }
}

package dev.streamfit.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import java.util.Random;

/** Takes a viewing test as its page does, with votes drawn at random. */
final class Panel {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private Panel() {}

  /** Adds some viewers to {@code stored/METHOD.csv}, and returns what {@code study run} printed. */
  static String vote(Installation installation, Release release, String method, int viewers)
      throws IOException, InterruptedException {
    String line =
        "study run clips/a.mp4 clips/a1.mp4 clips/a2.mp4 clips/a3.mp4 clips/a4.mp4 --json --listen 0"
            + (" --method " + method + " --votes stored/" + method + ".csv");
    Random random = new Random(1);
    try (Launched study = installation.start(release, Map.of(), line)) {
      String sittings = study.address("url") + "/sittings";
      for (int viewer = 0; viewer < viewers; viewer++) {
        JsonNode state = post(sittings, Release.JSON.createObjectNode());
        String sitting = sittings + "/" + state.required("key").asText();
        int trials = state.required("trials").asInt();
        for (int trial = 0; trial < trials; trial++) {
          ObjectNode vote =
              Release.JSON.createObjectNode().put("trial", trial).put("choice", random.nextInt(2));
          ArrayNode scores = vote.putArray("scores");
          random.ints(state.required("videos").asInt(), 0, 101).forEach(scores::add);
          state = post(sitting, vote);
        }
      }
      return study.announcement();
    }
  }

  private static JsonNode post(String url, JsonNode body) throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(url))
            .header("Content-Type", "application/json")
            .timeout(Duration.ofMinutes(2))
            .POST(HttpRequest.BodyPublishers.ofString(body.toString()))
            .build();
    HttpResponse<String> answer = CLIENT.send(request, HttpResponse.BodyHandlers.ofString());
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
    return Release.JSON.readTree(answer.body());
  }
}

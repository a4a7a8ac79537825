package dev.streamfit.testing;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.streamfit.io.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * All streams and packets of a file, from one run of ffprobe. Starting ffprobe costs far more than
 * listing a small file, and a test asks several questions of each.
 */
final class ProbeListing {
  private static final Map<Character, String> TYPES =
      Map.of('v', "video", 'V', "video", 'a', "audio", 's', "subtitle", 'd', "data");
  private static final Cache<Version, ProbeListing> RECENT =
      Caffeine.newBuilder().maximumSize(32).build();

  /**
   * Tests overwrite files faster than modification times can show, so the content is part of the
   * key.
   */
  private record Version(Path file, UUID content) {}

  private final JsonNode listing;

  private ProbeListing(Path file) {
    listing =
        Json.parse(
            "ffprobe",
            Witness.run(
                "ffprobe",
                "-v",
                "quiet",
                "-show_entries",
                "stream:packet",
                "-of",
                "json=compact=1",
                file));
  }

  /** Whether a listing can answer this question. A manifest's answer depends on other files too. */
  static boolean covers(Path file, String select, String entries) {
    return select.matches("[vVasd](:\\d+)?")
        && entries.matches("stream|packet=[\\w,]+")
        && !file.toString().matches(".*\\.(m3u8|mpd)");
  }

  static ProbeListing of(Path file) {
    ProgramGuard.check("ffprobe");
    try {
      Version version = new Version(file, UUID.nameUUIDFromBytes(Files.readAllBytes(file)));
      return RECENT.get(version, unused -> new ProbeListing(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** What ffprobe prints for {@code -select_streams select -show_entries entries}. */
  JsonNode answer(String select, String entries) {
    ObjectNode answer = JsonNodeFactory.instance.objectNode();
    List<JsonNode> streams = selected(select);
    if (entries.equals("stream")) {
      answer.putArray("streams").addAll(streams);
      return answer;
    }
    List<JsonNode> indexes = streams.stream().map(stream -> stream.get("index")).toList();
    String[] fields = entries.substring("packet=".length()).split(",");
    ArrayNode packets = answer.putArray("packets");
    section("packets")
        .filter(packet -> indexes.contains(packet.get("stream_index")))
        .forEach(packet -> packets.add(packet.<ObjectNode>deepCopy().retain(fields)));
    return answer;
  }

  /** Follows ffprobe's stream specifiers, in which {@code V} is video other than cover art. */
  private List<JsonNode> selected(String select) {
    char type = select.charAt(0);
    Stream<JsonNode> ofType =
        section("streams")
            .filter(stream -> stream.path("codec_type").asText().equals(TYPES.get(type)))
            .filter(stream -> type != 'V' || stream.at("/disposition/attached_pic").asInt() == 0);
    return (select.length() == 1
            ? ofType
            : ofType.skip(Long.parseLong(select.substring(2))).limit(1))
        .toList();
  }

  private Stream<JsonNode> section(String name) {
    return StreamSupport.stream(listing.path(name).spliterator(), false);
  }
}

package dev.streamfit.release;

import dev.streamfit.proxy.Rig;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** A request, and the facts of its answer. The text of a manifest is not among them. */
record Visit(Link link, List<String> facts) {
  private static final Pattern FIXED_BY_URL =
      Pattern.compile("\\b(?:width|height|fps|kbps)=[\\d.]+");
  private static final Pattern REASON = Pattern.compile("reason=[a-z-]+");

  static List<String> factsOf(Link link, Rig.Answer answer) throws IOException {
    String type = answer.header("Content-Type").replaceFirst(";.*", "");
    List<String> facts = new ArrayList<>(List.of("status " + answer.status()));
    if (answer.status() / 100 == 2) {
      facts.add("type " + type);
    }
    if (type.endsWith("json")) {
      facts.addAll(OutputFacts.ofJson(answer.text()));
    }
    // Where the URL leaves the choice to the proxy, a later release may choose better.
    if (!link.target().contains("kbps=auto")) {
      Pattern kept = link.target().contains("sf_make=") ? FIXED_BY_URL : REASON;
      kept.matcher(answer.adaptation()).results().forEach(found -> facts.add(found.group()));
    }
    return facts;
  }

  void assertAnswered(String serverUrl) throws IOException {
    Rig.Answer answer = link.get(serverUrl, Link.SLOW_KBPS);
    String complaint = answer.status() < 400 ? "" : ": " + answer.text();
    Facts.assertKept(link + complaint, facts, factsOf(link, answer));
  }
}

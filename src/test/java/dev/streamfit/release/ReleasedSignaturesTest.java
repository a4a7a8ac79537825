package dev.streamfit.release;

import java.util.List;

/** The names that scripts and Java programs were written against. */
class ReleasedSignaturesTest {
  @EachRelease
  void commandsAndFlags_ofARelease_areStillOffered(Release release) throws Exception {
    Facts.assertKept(
        "the command line", release.lines("command-line.txt"), CommandLineFacts.read());
  }

  @EachRelease
  void publicTypes_ofARelease_keepTheirSignatures(Release release) throws Exception {
    List<String> recorded = release.lines("api.txt");
    List<String> types = recorded.stream().filter(fact -> !fact.contains(" ")).toList();
    Facts.assertKept("the Java API", recorded, ApiFacts.read(types));
  }
}

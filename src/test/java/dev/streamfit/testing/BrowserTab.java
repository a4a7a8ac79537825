package dev.streamfit.testing;

/** What a test can do in either browser. */
public interface BrowserTab {
  void open(String url);

  /** A JavaScript expression's value, as a string. */
  String text(String expression);

  /** Waits until a JavaScript expression is truthy. */
  void await(String expression);
}

package dev.streamfit.proxy.config;

import java.util.Locale;

/** An operator's setting, given as a flag, an environment variable or a key in a file. */
public enum Setting {
  ORIGIN(
      "[/PREFIX=]URL|DIR",
      "",
      "The server or folder behind the proxy. Repeat it with prefixes for several. Default: a built-in sample."),
  LINKED_HOSTS(
      "HOST,...",
      "",
      "Further hosts that an origin redirects or links to, such as edge.example.com or *.cdn.example.com."),
  LISTEN("HOST:PORT", "127.0.0.1:8080", "Where viewers connect."),
  ADMIN("HOST:PORT|off", "127.0.0.1:9090", "Where the dashboard and the metrics are."),
  CACHE_DIR("DIR", "", "Where adapted media is kept. Default: ~/.cache/streamfit."),
  CACHE_SIZE("SIZE|off", "2GB", "The most that the cache holds."),
  WORKERS("N", "", "Transcodes at once. Default: one for each core."),
  QUEUE("N", "", "Transcodes that may wait. Default: 8 for each worker."),
  PREFETCH("on|off", "on", "Whether a free worker makes the next segment ahead."),
  PROFILE("default|thesis|FILE", "default", "The quality model's coefficients."),
  RATES("KBPS,...", "", "The only rates that may be asked for. Default: any."),
  DEFAULT_KBPS(
      "auto|KBPS|off", "off", "The rate of a playlist or MPD that is asked for without one."),
  MAX_KBPS("KBPS|off", "off", "The most that kbps=auto gives one viewer."),
  BUDGET(
      "KBPS|off",
      "off",
      "What all viewers with kbps=auto get together, divided for equal quality."),
  SWITCH_RESOLUTION(
      "on|off",
      "off",
      "Whether kbps=auto may change the picture size within an MPEG-TS rendition."),
  HLS_SEGMENTS(
      "cmaf|ts", "cmaf", "The segments of HLS that is made from a file; ts is for old players."),
  BROWSE("on|off", "off", "Whether viewers may list the folders of a folder origin."),
  SIGNING_KEY("SECRET", "", "Adapt only for URLs signed with this secret."),
  CORS("*|off|ORIGIN,...", "*", "Which web pages may read answers, where the origin does not say."),
  TRUSTED_PROXIES(
      "NETWORK,...|off",
      "loopback",
      "Whose Forwarded and X-Forwarded headers count: addresses, networks, loopback or private."),
  TLS_CERT("FILE", "", "A PEM certificate chain, which turns on TLS for viewers."),
  TLS_KEY("FILE", "", "Its PEM private key, in PKCS #8."),
  ORIGIN_TIMEOUT("TIME", "20s", "How long an origin may stay silent."),
  CLIENT_TIMEOUT("TIME", "60s", "How long a viewer may stop reading or sending."),
  STOP_TIMEOUT("TIME", "20s", "How long answers may take to finish at a stop."),
  ACCESS_LOG("FILE|stderr|off", "stderr", "Where each request is logged.");

  private final String label;
  private final String defaultText;
  private final String help;

  Setting(String label, String defaultText, String help) {
    this.label = label;
    this.defaultText = defaultText;
    this.help = help;
  }

  /** Its name as a flag, without the dashes, and in a file. */
  public String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public String variable() {
    return "STREAMFIT_" + name();
  }

  public String label() {
    return label;
  }

  public String help() {
    return defaultText.isEmpty() ? help : help + " Default: " + defaultText + ".";
  }

  String defaultText() {
    return defaultText;
  }
}

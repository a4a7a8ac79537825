package dev.streamfit.io;

import com.fasterxml.jackson.databind.JsonNode;

/** A self-contained HTML page that plots its data with uPlot. */
public final class PlotPage {
  /** Where uPlot's files are on the class path. */
  public static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";

  private PlotPage() {}

  /** Fills in a template from the package of {@code owner}. */
  public static String render(Class<?> owner, String template, JsonNode data) {
    // The data goes in last and without "<", so no file name can act as a placeholder or a tag.
    return BundledResources.text(owner, template)
        .replace("/*UPLOT_CSS*/", BundledResources.text(owner, UPLOT + "uPlot.min.css"))
        .replace("/*UPLOT_JS*/", BundledResources.text(owner, UPLOT + "uPlot.iife.min.js"))
        .replace("/*DATA*/", Json.compact(data).replace("<", "\\u003c"));
  }
}

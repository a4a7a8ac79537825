package dev.streamfit.study;

import java.nio.file.Path;

/**
 * A video as viewers get it.
 *
 * @param name what the votes call it
 * @param file the file that browsers play
 */
record Stimulus(String name, Path file) {}

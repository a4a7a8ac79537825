package dev.streamfit.io;

import java.util.Set;

/** What videos' files are called. */
public final class VideoNames {
  private static final Set<String> EXTENSIONS =
      Set.of(
          ("mp4 m4v mov qt mkv mk3d webm avi divx flv f4v ts m2ts mts m2t tp trp mpg mpeg mpe mpv m1v m2v vob "
                  + "mod tod vro wmv asf wtv dvr-ms 3gp 3g2 ogv ogm mxf dv rm rmvb nut y4m ivf obu h264 264 avc h265 265 hevc mjpeg gif")
              .split(" "));

  private VideoNames() {}

  /** For an extension in lower case, without its dot. */
  public static boolean isVideoExtension(String extension) {
    return EXTENSIONS.contains(extension);
  }
}

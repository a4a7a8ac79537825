package dev.streamfit.transcode.settings;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Size;
import dev.streamfit.qoe.Bounds;
import dev.streamfit.qoe.Profile;
import dev.streamfit.rate.model.RateModel;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a transcode is asked for. Each {@code with} method returns a changed copy. */
public final class Settings {
  /** x264's presets, fastest first. */
  public static final List<String> PRESETS =
      List.of(
          "ultrafast",
          "superfast",
          "veryfast",
          "faster",
          "fast",
          "medium",
          "slow",
          "slower",
          "veryslow",
          "placebo");

  public Target target;
  @Nullable Profile profile;
  public Bounds bounds = Bounds.NONE;
  public @Nullable Size fixedSize;
  public int fixedDivisor = 1;
  public boolean switchResolution;
  public boolean lowLatency;
  public RateModel rateModel = RateModel.RHO;
  public @Nullable String preset;
  public String x264Parameters = "";
  public boolean hurried;
  public @Nullable BitRate maxRate;
  public boolean copyAllowed = true;
  public boolean salvage;
  public AudioChoice audio = AudioChoice.AUTO;
  public Delivery delivery = Delivery.WHOLE;

  private Settings(Target target) {
    this.target = target;
  }

  /** The defaults, for a target. */
  public static Settings of(Target target) {
    return new Settings(target);
  }

  private Settings changed(Consumer<Settings> change) {
    Settings copy = new Settings(target);
    copy.profile = profile;
    copy.bounds = bounds;
    copy.fixedSize = fixedSize;
    copy.fixedDivisor = fixedDivisor;
    copy.switchResolution = switchResolution;
    copy.lowLatency = lowLatency;
    copy.rateModel = rateModel;
    copy.preset = preset;
    copy.x264Parameters = x264Parameters;
    copy.hurried = hurried;
    copy.maxRate = maxRate;
    copy.copyAllowed = copyAllowed;
    copy.salvage = salvage;
    copy.audio = audio;
    copy.delivery = delivery;
    change.accept(copy);
    return copy;
  }

  public Settings withTarget(Target newTarget) {
    return changed(copy -> copy.target = newTarget);
  }

  /** {@code default}, {@code thesis}, or the path of a profile file, which is read now. */
  public Settings withProfile(String nameOrPath) {
    Profile loaded = Profile.load(nameOrPath);
    return changed(copy -> copy.profile = loaded);
  }

  /** Limits the candidates. */
  public Settings withBounds(Bounds newBounds) {
    return changed(copy -> copy.bounds = newBounds);
  }

  /**
   * Leaves no choice: this size, and one frame in {@code divisor}, as a rendition's segments need.
   */
  public Settings withFixed(Size size, int divisor) {
    if (size.width() % 2 != 0 || size.height() % 2 != 0 || divisor < 1) {
      throw new StreamfitException(
          Kind.USAGE, "cannot encode " + size + " with one frame in " + divisor);
    }
    return changed(
        copy -> {
          copy.fixedSize = size;
          copy.fixedDivisor = divisor;
        });
  }

  /** Whether the picture size may change in mid-stream, which not all players follow. */
  public Settings withSwitchResolution(boolean allowed) {
    return changed(copy -> copy.switchResolution = allowed);
  }

  /** P frames only, each with an equal share, and each out before the next is read. */
  public Settings withLowLatency(boolean on) {
    return changed(copy -> copy.lowLatency = on);
  }

  public Settings withRateModel(RateModel model) {
    return changed(copy -> copy.rateModel = model);
  }

  /** One of {@link #PRESETS}, in place of an effort that grows as the picture shrinks. */
  public Settings withPreset(String name) {
    if (!PRESETS.contains(name)) {
      throw new StreamfitException(
          Kind.USAGE, "'" + name + "' is not a preset; use one of " + String.join(", ", PRESETS));
    }
    return changed(copy -> copy.preset = name);
  }

  /** Further x264 parameters, for measurements that need x264's statistics or another tuning. */
  public Settings withX264Parameters(String parameters) {
    return changed(copy -> copy.x264Parameters = parameters);
  }

  /** Searches as little as possible, with the same parameter sets, so that segments still join. */
  public Settings withHurry(boolean on) {
    return changed(copy -> copy.hurried = on);
  }

  /** The most that the video may take over any two seconds, in place of twice its mean. */
  public Settings withMaxRate(BitRate rate) {
    return changed(copy -> copy.maxRate = rate);
  }

  /** Whether a video that already fits is copied. It is, by default. */
  public Settings withCopyAllowed(boolean allowed) {
    return changed(copy -> copy.copyAllowed = allowed);
  }

  /** What becomes of the audio tracks. */
  public Settings withAudio(AudioChoice choice) {
    return changed(copy -> copy.audio = choice);
  }

  /** Whether a file that is plainly cut short is transcoded as far as it goes, and not refused. */
  public Settings withSalvage(boolean on) {
    return changed(copy -> copy.salvage = on);
  }

  /** Which part of the source goes out, and on which clock. */
  public Settings withDelivery(Delivery newDelivery) {
    return changed(copy -> copy.delivery = newDelivery);
  }

  public Profile profile() {
    return profile == null ? Profile.load("default") : profile;
  }

  public boolean countsEveryByte() {
    return target instanceof Target.TotalRate || target instanceof Target.FileSize;
  }

  public boolean rateVaries() {
    return target instanceof RateTrace || target instanceof AdjustableRate;
  }
}

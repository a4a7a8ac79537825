package dev.streamfit.codec;

/** A decoder configuration record, as init segments and manifests state it. */
public interface CodecConfig {
  /** The {@code CODECS} string, as RFC 6381 spells it. */
  String codec();

  /** The type of its MP4 sample entry, such as {@code avc1}. */
  String entryType();

  /** The type of the box in that entry which holds the record, such as {@code avcC}. */
  String boxType();

  /** The record, for samples as {@link VideoCodec#toMp4Sample} writes them. */
  byte[] toBytes();

  /** The same for a rendition whose segments bring their own parameter sets. */
  CodecConfig inBand();
}

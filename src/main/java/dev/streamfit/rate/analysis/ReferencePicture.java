package dev.streamfit.rate.analysis;

/** A picture that macroblocks are predicted from. */
interface ReferencePicture {
  /** The sum of absolute differences between a block and its prediction by a vector. */
  int sad(Macroblock block, int vector);

  void predict(Macroblock block, int vector, byte[] prediction);
}

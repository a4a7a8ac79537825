package dev.streamfit.rate.analysis;

/** A picture that macroblocks are predicted from. */
interface ReferencePicture {
  /**
   * The sum of absolute differences between a block and its prediction by a vector. Once the sum
   * has reached {@code limit}, any value from there up may be returned.
   */
  int sad(Macroblock block, int vector, int limit);

  void predict(Macroblock block, int vector, byte[] prediction);
}

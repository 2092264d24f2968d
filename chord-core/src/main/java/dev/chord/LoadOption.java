package dev.chord;

/** How {@link Chord#load} works. Later releases may add more. */
public enum LoadOption {
  /** Replace the contexts that exist, damaged ones too, rather than skip them. */
  OVERWRITE
}

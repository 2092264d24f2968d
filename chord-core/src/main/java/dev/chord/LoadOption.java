package dev.chord;

/** How {@link Chord#load} works. Later releases may add more. */
public enum LoadOption {
  /** Replace the contexts that exist, rather than skip them. */
  OVERWRITE
}

// Both engines store these two alike. Every `Buffer` and `SealedText` column is encrypted.

/** Milliseconds since 1970. */
export type Time = number;
/** 0 or 1. */
export type Flag = number;

/** How a text is reduced to its matching value. */
export interface MatchingSettings {
  /** Drop the accents of Latin and Greek letters, and spell out letters such as ß, æ and ł. Default true. */
  readonly doRemoveDia: boolean;
  /** Default true. */
  readonly doUpperCase: boolean;
  /** Turn each run of white space into one space, trim the ends and drop invisible characters. Default true. */
  readonly doSqueezeWS: boolean;
  /** Collapse neighbouring equal characters into one. */
  readonly doRemoveRepeatedChars: boolean;
  /** Keep only letters, digits and white space. */
  readonly doRemoveSpecialChars: boolean;
  /** The characters to keep, such as `[:letter:][:white:]0-9`. */
  readonly supportedCharacters: string;
  /** What replaces a character that is not kept. Default: nothing. */
  readonly substituteWith: string;
  /** Reduce the result to its double-metaphone codes. */
  readonly doubleMetaphone: boolean;
  /** Cut each word's code to this length. Default 0: do not cut. */
  readonly metaphoneLength: number;
}

export const DEFAULT_MATCHING: MatchingSettings = {
  doRemoveDia: true,
  doUpperCase: true,
  doSqueezeWS: true,
  doRemoveRepeatedChars: false,
  doRemoveSpecialChars: false,
  supportedCharacters: '[:all:]',
  substituteWith: '',
  doubleMetaphone: false,
  metaphoneLength: 0,
};

/** Stored in dictionaries. Any change to what a setting does needs a new version, with the old behaviour kept. */
export const MATCHING_VERSION = 1;

// Folding maps all the ways to type a word to one text. It follows Unicode's foldings (UTR #30): case, compatibility
// forms such as ligatures and full-width letters, accents, invisible characters, dashes, quotes, digits and kana.

/** The accents of Latin, Greek and Cyrillic, and the vowel points of Hebrew and Arabic. Other marks make other letters. */
// eslint-disable-next-line no-misleading-character-class -- each mark is to match alone
const ACCENTS = /(?=\p{M})[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0670\u1ab0-\u1aff\u1dc0-\u1dff]/gu;
/** Soft hyphens, joiners, direction marks and the like, and the Arabic tatweel, which only stretches a word. */
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\u0640]/gu;
/** An acute accent alone is typed for an apostrophe. Normalising would turn it into a space. */
const ACUTE = /[´\u1ffd]/g;

/** Characters that Unicode does not take apart, with what people type for them. */
const TYPED_AS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ħ: 'h',
  ŧ: 't',
  ς: 'σ',
  '\u2044': '/',
  '\u2215': '/',
  '\u2212': '-',
};
const SPECIAL = /[ßæœøłđħŧς\u2044\u2215\u2212]/g;
const DASHES = /\p{Pd}/gu;
const APOSTROPHES = /[‘’‚‛′ʼʻʹ׳]/g;
const QUOTES = /[“”„‟«»״]/g;
const KATAKANA = /[\u30a1-\u30f6]/g;
const OTHER_DIGITS = /(?![0-9])\p{Nd}/gu;
const DIGIT = /\p{Nd}/u;

const BEYOND_ASCII = /[\u0080-\uffff]/;
/** Most text is done once it has lost its accents, and this spares it the further passes. */
const BEYOND_PLAIN_LETTERS = /[^\0-\x7f\u03b1-\u03c1\u03c3-\u03c9\u0430-\u044f\u4e00-\u9fff]/;

let [lastText, lastFolded] = ['', ''];

/** Text as it is searched. Many views test one row's text in turn, so the last result is remembered. */
export function fold(text: string): string {
  if (text !== lastText)
    [lastText, lastFolded] = [text, BEYOND_ASCII.test(text) ? foldUnicode(text) : text.toLowerCase()];
  return lastFolded;
}

function foldUnicode(text: string): string {
  // By way of the upper case, since several small letters share one capital, as ı and i do.
  const letters = text.replace(ACUTE, "'").normalize('NFKD').toUpperCase().toLowerCase().replace(ACCENTS, '');
  if (!BEYOND_PLAIN_LETTERS.test(letters)) return letters;
  return letters
    .replace(INVISIBLE, '')
    .replace(SPECIAL, (character) => TYPED_AS[character])
    .replace(DASHES, '-')
    .replace(APOSTROPHES, "'")
    .replace(QUOTES, '"')
    .replace(OTHER_DIGITS, toAsciiDigit)
    .replace(KATAKANA, (letter) => String.fromCharCode(letter.charCodeAt(0) - 0x60))
    .normalize('NFC');
}

/** Unicode encodes each script's digits as a run from 0 to 9. */
function toAsciiDigit(digit: string): string {
  const code = digit.codePointAt(0)!;
  let start = code;
  while (DIGIT.test(String.fromCodePoint(start - 1))) start--;
  return String((code - start) % 10);
}

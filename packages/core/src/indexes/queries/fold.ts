/** The accents of Latin, Greek and Cyrillic, and the vowel points of Hebrew and Arabic. Other marks make other letters. */
// eslint-disable-next-line no-misleading-character-class -- each mark is to match alone
const ACCENTS = /(?=\p{M})[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0670\u1ab0-\u1aff\u1dc0-\u1dff]/gu;
/** Letters that Unicode does not take apart, and the second small sigma. */
const PLAIN: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ħ: 'h',
  ı: 'i',
  ς: 'σ',
};
const SPECIAL = /[ßæœøłđħıς]/g;
const BEYOND_ASCII = /[\u0080-\uffff]/;

let [lastText, lastFolded] = ['', ''];

/** Text without case or accents. Many views test one row's text in turn, so the last is remembered. */
export function fold(text: string): string {
  if (text === lastText) return lastFolded;
  const lower = text.toLowerCase();
  lastText = text;
  return (lastFolded = BEYOND_ASCII.test(lower)
    ? lower
        .normalize('NFD')
        .replace(ACCENTS, '')
        .replace(SPECIAL, (letter) => PLAIN[letter])
        .normalize('NFC')
    : lower);
}

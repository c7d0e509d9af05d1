/** The text of a user's file, whatever it was saved as. Old Mac and Windows line ends become "\n". */
export function decodeText(bytes: Uint8Array): string {
  return decode(bytes).replace(/\r\n?/g, "\n");
}

function decode(bytes: Uint8Array): string {
  // UTF-16 shows by its byte-order mark, or by the zero half of a leading ASCII character.
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) {
    return new TextDecoder("utf-16le").decode(bytes);
  }
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) {
    return new TextDecoder("utf-16be").decode(bytes);
  }
  return asUtf8(bytes) ?? asWindows1252(bytes);
}

function asUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Bytes 0x80 to 0x9f, which some releases of Node decode as the control characters of Latin-1. */
const WINDOWS_PUNCTUATION = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function asWindows1252(bytes: Uint8Array): string {
  return new TextDecoder("windows-1252")
    .decode(bytes)
    .replace(/[\x80-\x9f]/g, (control) => WINDOWS_PUNCTUATION[control.charCodeAt(0) - 0x80]);
}

/** Western text has single accents. Another code page, or UTF-8 with a damaged byte, shows as runs of them. */
const GARBLED = /[^\0-\x7f\xa0]{4}|[ÂÃÎÏ][\x80-\xbf]|â[ˆ€]/;

/** The first line, from 1, that `decodeText` has garbled by taking the file for Windows-1252. */
export function garbledLine(bytes: Uint8Array): number | undefined {
  if (asUtf8(bytes) !== undefined || bytes.includes(0)) return undefined;
  const index = decodeText(bytes)
    .split("\n")
    .findIndex((line) => GARBLED.test(line));
  return index < 0 ? undefined : index + 1;
}

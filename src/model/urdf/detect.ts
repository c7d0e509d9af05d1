import { decodeText } from "../../input/text.js";

/** Whether a file is meant as a URDF. Any XML counts, so that the reader can say what it is instead. */
export const isUrdf = (name: string, bytes: Uint8Array): boolean =>
  /\.(urdf|xacro)$/i.test(name) || /^\s*<(\?xml|!--|robot\b)/.test(decodeText(bytes.subarray(0, 256)));

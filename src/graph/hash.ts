const hashedNumber = new Float64Array(1);
const hashedWords = new Int32Array(hashedNumber.buffer);

export function mix(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

export function mixNumber(hash: number, value: number): number {
  hashedNumber[0] = value;
  return mix(mix(hash, hashedWords[1]), hashedWords[0]);
}

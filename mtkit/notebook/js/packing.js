// Arrays and files as the kernel sends them: deflated, and in base 64.

const ARRAY_TYPES = {
  uint16: Uint16Array,
  uint32: Uint32Array,
  float32: Float32Array,
  float64: Float64Array,
};

export function fromBase64(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return bytes;
}

export async function unpack({ type, data }) {
  // Not through a Blob, which makes a round trip to another process.
  const { writable, readable } = new DecompressionStream("deflate");
  const writer = writable.getWriter();
  writer.write(fromBase64(data));
  writer.close();
  const inflated = new Response(readable);
  return new ARRAY_TYPES[type](await inflated.arrayBuffer());
}

/** Put an array in place of each packed one in an object. */
export async function unpackAll(object) {
  for (const [name, value] of Object.entries(object)) {
    if (value?.type in ARRAY_TYPES) object[name] = await unpack(value);
  }
}

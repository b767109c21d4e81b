// Undoes packing.py.
export function numbers(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float64Array(bytes.buffer);
}

export function unpack(scene) {
  const layers = scene.layers.map((layer) => ({
    ...layer,
    places: numbers(layer.places),
    size: typeof layer.size === "string" ? numbers(layer.size) : layer.size,
  }));
  return { ...scene, layers };
}

export function unpackPicture(picture) {
  const segments = picture.segments.map((segment) => ({ ...segment, places: numbers(segment.places) }));
  return { ...picture, scene: unpack(picture.scene), segments };
}

export const sizeOf = (layer, index) => layer.size[index] ?? layer.size;

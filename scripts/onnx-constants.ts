type Message = (field: number) => Buffer[];

/** Field numbers of onnx.proto. */
const FIELD = { graph: 7, node: 1, output: 2, attribute: 5, tensor: 5, subgraph: 6, rawData: 9 };
const FIXED_BYTES: Record<number, number> = { 1: 8, 5: 4 };

/** Reads a protobuf message, leaving out its varint fields. */
function readMessage(bytes: Buffer): Message {
  const fields = new Map<number, Buffer[]>();
  let offset = 0;
  function varint(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = bytes.readUInt8(offset++);
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }
  while (offset < bytes.length) {
    const key = varint();
    const size = FIXED_BYTES[key & 7] ?? varint();
    if ((key & 7) === 0) continue;
    fields.set(key >> 3, [...(fields.get(key >> 3) ?? []), bytes.subarray(offset, offset + size)]);
    offset += size;
  }
  return (field) => fields.get(field) ?? [];
}

function* constantsOf(graph: Buffer): Generator<[string, Buffer]> {
  for (const node of readMessage(graph)(FIELD.node).map(readMessage)) {
    for (const attribute of node(FIELD.attribute).map(readMessage)) {
      for (const subgraph of attribute(FIELD.subgraph)) yield* constantsOf(subgraph);
      for (const data of attribute(FIELD.tensor).flatMap((tensor) => readMessage(tensor)(FIELD.rawData))) {
        yield [String(node(FIELD.output)[0]), data];
      }
    }
  }
}

/** The raw data of every Constant node of an ONNX model, by the name of its output. */
export function readOnnxConstants(model: Buffer): Map<string, Buffer> {
  return new Map(readMessage(model)(FIELD.graph).flatMap((graph) => [...constantsOf(graph)]));
}

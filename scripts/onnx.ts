/** Just enough of the ONNX format, which is protobuf, to read constants and to replace nodes. */

/** Field numbers of onnx.proto. */
const MODEL = { graph: 7 };
const GRAPH = { node: 1 };
const NODE = { input: 1, output: 2, operator: 4, attribute: 5 };
const ATTRIBUTE = { name: 1, integer: 3, tensor: 5, graph: 6, type: 20 };
const TENSOR = { rawData: 9 };
const INTEGER_ATTRIBUTE = 2;
const FIXED_BYTES: Record<number, number> = { 1: 8, 5: 4 };

export interface OnnxNode {
  operator: string;
  inputs: string[];
  outputs: string[];
  integers?: Record<string, number>;
}

interface Field {
  number: number;
  body: Buffer;
  /** The body with its key and length. */
  whole: Buffer;
}

function readFields(message: Buffer): Field[] {
  const fields: Field[] = [];
  let offset = 0;
  function readVarint(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = message.readUInt8(offset++);
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }
  while (offset < message.length) {
    const start = offset;
    const key = readVarint();
    const size = FIXED_BYTES[key & 7] ?? readVarint();
    const end = (key & 7) === 0 ? offset : offset + size;
    fields.push({
      number: key >> 3,
      body: message.subarray(offset, end),
      whole: message.subarray(start, end),
    });
    offset = end;
  }
  return fields;
}

function varint(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...varint(value >>> 7)];
}

function writeField(number: number, value: number | string | Buffer): Buffer {
  if (typeof value === 'number') return Buffer.of(...varint(number << 3), ...varint(value));
  const body = Buffer.from(value);
  return Buffer.concat([Buffer.of(...varint((number << 3) | 2), ...varint(body.length)), body]);
}

/** The bodies at the end of a path of field numbers. */
function select(message: Buffer, ...[number, ...path]: number[]): Buffer[] {
  if (number === undefined) return [message];
  return readFields(message).flatMap((field) => (field.number === number ? select(field.body, ...path) : []));
}

/** Replaces each body at the end of a path with any number of others. */
function rewrite(message: Buffer, [number, ...path]: number[], edit: (body: Buffer) => Buffer[]): Buffer {
  return Buffer.concat(
    readFields(message).flatMap((field) => {
      if (field.number !== number) return [field.whole];
      const bodies = path.length > 0 ? [rewrite(field.body, path, edit)] : edit(field.body);
      return bodies.map((body) => writeField(number, body));
    }),
  );
}

function readNode(node: Buffer): OnnxNode {
  const texts = (number: number): string[] => select(node, number).map(String);
  return { operator: texts(NODE.operator).join(), inputs: texts(NODE.input), outputs: texts(NODE.output) };
}

function writeNode({ operator, inputs, outputs, integers = {} }: OnnxNode): Buffer {
  const attributes = Object.entries(integers).map(([name, value]) =>
    Buffer.concat([
      writeField(ATTRIBUTE.name, name),
      writeField(ATTRIBUTE.integer, value),
      writeField(ATTRIBUTE.type, INTEGER_ATTRIBUTE),
    ]),
  );
  return Buffer.concat([
    ...inputs.map((name) => writeField(NODE.input, name)),
    ...outputs.map((name) => writeField(NODE.output, name)),
    writeField(NODE.operator, operator),
    ...attributes.map((attribute) => writeField(NODE.attribute, attribute)),
  ]);
}

/** Both models are one If node, and everything of interest lies in its branches. */
const BRANCH_NODES = [MODEL.graph, GRAPH.node, NODE.attribute, ATTRIBUTE.graph, GRAPH.node];

/** The raw data of the branches' Constant nodes, by the name of their output. */
export function readBranchConstants(model: Buffer): Map<string, Buffer> {
  return new Map(
    select(model, ...BRANCH_NODES).flatMap((node) =>
      select(node, NODE.attribute, ATTRIBUTE.tensor, TENSOR.rawData).map((data) => [
        readNode(node).outputs.join(),
        data,
      ]),
    ),
  );
}

/** `replace` returns undefined to keep a node. */
export function replaceBranchNodes(
  model: Buffer,
  replace: (node: OnnxNode) => OnnxNode[] | undefined,
): Buffer {
  return rewrite(model, BRANCH_NODES, (node) => replace(readNode(node))?.map(writeNode) ?? [node]);
}

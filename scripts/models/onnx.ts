/** Just enough of the ONNX format to read a model's weights, and to write a new graph around them. */
import { select, toInteger, writeMessage } from './protobuf.ts';

/** Field numbers of onnx.proto. */
const MODEL = { version: 1, graph: 7, operatorSet: 8 };
const OPERATOR_SET = { domain: 1, version: 2 };
const GRAPH = { node: 1, name: 2, weight: 5, input: 11, output: 12 };
const NODE = { input: 1, output: 2, operator: 4, attribute: 5, domain: 7 };
const ATTRIBUTE = { name: 1, integer: 3, tensor: 5, graph: 6, integers: 8, type: 20 };
const TENSOR = { shape: 1, type: 2, floats: 4, integers: 5, name: 8, rawData: 9 };
const VALUE = { name: 1, type: 2, tensorType: 1, elementType: 1 };
const ATTRIBUTE_TYPE = { integer: 2, integers: 7 };
const FORMAT_VERSION = 8;
const OPERATORS_VERSION = 17;

export const ELEMENT = { float: 1, uint8: 2, int64: 7 };

export interface Weight {
  type: number;
  shape: number[];
  data: Buffer;
}

export function floats(values: ArrayLike<number>, shape = [values.length]): Weight {
  return { type: ELEMENT.float, shape, data: Buffer.from(Float32Array.from(values).buffer) };
}

export function integers(...values: number[]): Weight {
  return {
    type: ELEMENT.int64,
    shape: [values.length],
    data: Buffer.from(BigInt64Array.from(values, BigInt).buffer),
  };
}

/** Silero and Moonshine's decoder are each one If node, and everything of interest lies in its branches. */
const BRANCH_NODES = [MODEL.graph, GRAPH.node, NODE.attribute, ATTRIBUTE.graph, GRAPH.node];

const texts = (message: Buffer, number: number): string[] => select(message, number).map(String);

/** The raw data of the branches' Constant nodes, by the name of their output. */
export function readBranchConstants(model: Buffer): Map<string, Buffer> {
  return new Map(
    select(model, ...BRANCH_NODES).flatMap((node) =>
      select(node, NODE.attribute, ATTRIBUTE.tensor, TENSOR.rawData).map((data) => [
        texts(node, NODE.output).join(),
        data,
      ]),
    ),
  );
}

/** The inputs of every node, those in branches too, by the name of its first output. */
export function readNodeInputs(model: Buffer): Map<string, string[]> {
  const nodes = [...select(model, MODEL.graph, GRAPH.node), ...select(model, ...BRANCH_NODES)];
  return new Map(nodes.map((node) => [texts(node, NODE.output)[0] ?? '', texts(node, NODE.input)]));
}

export function readWeights(model: Buffer): Map<string, Weight> {
  return new Map(
    select(model, MODEL.graph, GRAPH.weight).map((tensor) => {
      const numbers = (field: number): number[] => select(tensor, field).map(toInteger);
      // A lone float or byte is stored in a field of its own type.
      const [data = Buffer.from(numbers(TENSOR.integers))] = [
        ...select(tensor, TENSOR.rawData),
        ...select(tensor, TENSOR.floats),
      ];
      const weight = { type: numbers(TENSOR.type)[0] as number, shape: numbers(TENSOR.shape), data };
      return [texts(tensor, TENSOR.name).join(), weight];
    }),
  );
}

type Attributes = Record<string, number | number[]>;

/** Values go by their names. */
export interface GraphWriter {
  input(name: string, type?: number): string;
  output(name: string, value: string): void;
  /** An operator outside the standard is written with its domain, as `com.microsoft:Gelu`. */
  node(operator: string, inputs: (string | Weight)[], attributes?: Attributes): string;
  toModel(): Buffer;
}

function writeAttribute([name, value]: [string, number | number[]]): Buffer {
  const kind = Array.isArray(value) ? 'integers' : 'integer';
  return writeMessage(
    [ATTRIBUTE.name, name],
    [ATTRIBUTE[kind], value],
    [ATTRIBUTE.type, ATTRIBUTE_TYPE[kind]],
  );
}

function writeValue(name: string, type: number): Buffer {
  const tensorType = writeMessage([VALUE.tensorType, writeMessage([VALUE.elementType, type])]);
  return writeMessage([VALUE.name, name], [VALUE.type, tensorType]);
}

export function createGraphWriter(): GraphWriter {
  const fields: [number, Buffer][] = [];
  const weightNames = new Map<Weight, string>();

  function nameOf(value: string | Weight): string {
    if (typeof value === 'string') return value;
    const known = weightNames.get(value);
    if (known) return known;
    const name = `weight_${fields.length}`;
    const { shape, type, data } = value;
    weightNames.set(value, name);
    fields.push([
      GRAPH.weight,
      writeMessage([TENSOR.shape, shape], [TENSOR.type, type], [TENSOR.name, name], [TENSOR.rawData, data]),
    ]);
    return name;
  }

  function addNode(
    operator: string,
    inputs: (string | Weight)[],
    attributes: Attributes,
    output: string,
  ): string {
    const [name = '', domain = ''] = operator.split(':').reverse();
    const node = writeMessage(
      [NODE.input, inputs.map(nameOf)],
      [NODE.output, output],
      [NODE.operator, name],
      [NODE.attribute, Object.entries(attributes).map(writeAttribute)],
      [NODE.domain, domain],
    );
    fields.push([GRAPH.node, node]);
    return output;
  }

  return {
    input(name, type = ELEMENT.float) {
      fields.push([GRAPH.input, writeValue(name, type)]);
      return name;
    },
    output(name, value) {
      fields.push([GRAPH.output, writeValue(addNode('Identity', [value], {}, name), ELEMENT.float)]);
    },
    node: (operator, inputs, attributes = {}) =>
      addNode(operator, inputs, attributes, `value_${fields.length}`),
    toModel: () =>
      writeMessage(
        [MODEL.version, FORMAT_VERSION],
        [MODEL.graph, writeMessage([GRAPH.name, 'main'], ...fields)],
        [MODEL.operatorSet, writeMessage([OPERATOR_SET.version, OPERATORS_VERSION])],
        [MODEL.operatorSet, writeMessage([OPERATOR_SET.domain, 'com.microsoft'], [OPERATOR_SET.version, 1])],
      ),
  };
}

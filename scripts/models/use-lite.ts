/** Universal Sentence Encoder Lite's published weights in an ONNX graph, which runs several times faster than TensorFlow.js does. */
import { MAX_TOKENS } from '../../server/providers/embed/use-lite-tokens.ts';
import { createGraphWriter, ELEMENT, floats, integers, type Weight } from './onnx.ts';

const HEADS = 4;
const LAYERS = 2;
const NORM_EPSILON = 1e-6;

interface Manifest {
  weightsManifest: { paths: string[]; weights: { name: string; shape: number[] }[] }[];
}

/** TensorFlow.js packs its weights end to end, four bytes a number, across several files. */
function readPublished(read: (file: string) => Buffer): (name: string) => Weight {
  const { weightsManifest } = JSON.parse(String(read('model.json'))) as Manifest;
  const all = weightsManifest.flatMap(({ paths, weights }) => {
    const packed = Buffer.concat(paths.map((path) => read(path)));
    let end = 0;
    return weights.map(({ name, shape }) => {
      const start = end;
      end += shape.reduce((bytes, size) => bytes * size, 4);
      const weight = { type: ELEMENT.float, shape: shape.slice(-2), data: packed.subarray(start, end) };
      return { name: name.replace(/\/(part_0|ConcatPartitions\/concat)$/, ''), weight };
    });
  });
  return (ending) => {
    const [found, rival] = all.filter(({ name }) => name.endsWith(ending));
    if (!found || rival) throw new Error(`The sentence encoder has no one weight named ${ending}.`);
    return found.weight;
  };
}

/** For each position, the sines and then the cosines of its multiples of `rates`. */
function timingSignal({ data }: Weight): Weight {
  const rates = Array.from({ length: data.length / 4 }, (_, at) => data.readFloatLE(at * 4));
  const rows = Array.from({ length: MAX_TOKENS }, (_, position) =>
    [Math.sin, Math.cos].flatMap((wave) => rates.map((rate) => wave(position * rate))),
  );
  return floats(rows.flat(), [MAX_TOKENS, 2 * rates.length]);
}

/** From one text's `tokens` and their `positions` to its `vector`. */
export function writeUseLite(read: (file: string) => Buffer): Buffer {
  const weight = readPublished(read);
  const graph = createGraphWriter();
  const { node } = graph;

  const linear = (input: string, matrix: string, bias: string): string =>
    node('Add', [node('MatMul', [input, weight(matrix)]), weight(bias)]);

  function normalise(input: string, path: string): string {
    const mean = (values: string): string => node('ReduceMean', [values], { axes: [2] });
    const centred = node('Sub', [input, mean(input)]);
    const spread = node('Sqrt', [
      node('Add', [mean(node('Mul', [centred, centred])), floats([NORM_EPSILON])]),
    ]);
    const name = `${path}/layer_prepostprocess/layer_norm/layer_norm`;
    const scaled = node('Mul', [node('Div', [centred, spread]), weight(`${name}_scale`)]);
    return node('Add', [scaled, weight(`${name}_bias`)]);
  }

  function attend(input: string, path: string): string {
    const [packing, output] = ['qkv', 'output'].map(
      (part) => `${path}/MultiheadAttention/${part}_transform_single`,
    );
    const packed = linear(normalise(input, path), `${packing}/kernel`, `${packing}/bias`);
    const width = weight(`${packing}/kernel`).shape[0] as number;
    const thirds = [0, 1, 2].map((third) =>
      node('Slice', [packed, integers(third * width), integers((third + 1) * width), integers(-1)]),
    );
    const attended = node('com.microsoft:MultiHeadAttention', thirds, { num_heads: HEADS });
    return linear(attended, `${output}/kernel`, `${output}/bias`);
  }

  function feedForward(input: string, path: string): string {
    const step = (values: string, name: string): string =>
      linear(values, `${path}/${name}/Tensordot/Reshape_1`, `${path}/${name}/bias`);
    return step(node('Relu', [step(normalise(input, path), 'conv1')]), 'conv2');
  }

  const pieces = node('Gather', [weight('Embeddings_en'), graph.input('tokens', ELEMENT.int64)]);
  const timing = node('Gather', [
    timingSignal(weight('TimingSignal/ExpandDims_1')),
    graph.input('positions', ELEMENT.int64),
  ]);
  // The published graph adds the pieces twice.
  let state = node('Add', [pieces, node('Add', [pieces, timing])]);
  for (let layer = 0; layer < LAYERS; layer++) {
    const path = `Layer_${layer}/TransformerLayer`;
    const residual = layer === 0 ? linear(state, `${path}/dense/kernel`, `${path}/dense/bias`) : state;
    state = node('Add', [attend(state, path), residual]);
    state = node('Add', [feedForward(state, `${path}/FFN`), state]);
  }
  const pooled = node('ReduceMean', [state], { axes: [1], keepdims: 0 });
  const vector = node('Tanh', [linear(pooled, 'tanh_layer_0/weights', 'tanh_layer_0/bias')]);
  graph.output('vector', node('LpNormalization', [vector]));
  return graph.toModel();
}

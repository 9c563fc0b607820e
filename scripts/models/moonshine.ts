/**
 * Moonshine's published weights in graphs of our own. The published decoder spends most of its time on
 * some 1,400 small operators a token, and follows one transcript. This one follows any number in one run.
 */
import {
  CONVOLUTIONS,
  HEADS,
  LAYERS,
  TOKEN_COUNT,
  WIDTH,
} from '../../server/providers/stt/local/moonshine-shape.ts';
import { createLayers, type Layers } from './moonshine-layers.ts';
import { createGraphWriter, ELEMENT, floats, type GraphWriter, integers, type Weight } from './onnx.ts';

const FEED_FORWARD_WIDTH = 4 * WIDTH;
const GELU = 'com.microsoft:Gelu';

function writeFrames({ node, input }: GraphWriter, { weight }: Layers): string {
  function convolve(signal: string, number: number): string {
    const name = `conv${number}`;
    const bytes = node('Cast', [weight(`${name}.weight_quantized`)], { to: ELEMENT.float });
    const kernel = node('Add', [
      node('Mul', [bytes, weight(`${name}.weight_scale`)]),
      weight(`${name}.weight_zero_point`),
    ]);
    const strides = [CONVOLUTIONS[number - 1]?.stride as number];
    return node('Conv', [signal, kernel, ...(number > 1 ? [weight(`${name}.bias`)] : [])], { strides });
  }
  const first = node('Tanh', [convolve(input('samples'), 1)]);
  const flat = node('InstanceNormalization', [
    node('Reshape', [first, integers(1, 1, -1)]),
    floats([1]),
    floats([0]),
  ]);
  const normal = node('Reshape', [flat, integers(1, WIDTH, -1)]);
  const scaled = node('Add', [node('Mul', [normal, weight('onnx::Mul_1488')]), weight('onnx::Add_1489')]);
  const third = node(GELU, [convolve(node(GELU, [convolve(scaled, 2)]), 3)]);
  return node('Transpose', [third], { perm: [0, 2, 1] });
}

/** From `samples` to the keys and values of the audio, which each layer of the decoder attends to. */
export function writeEncoder(publishedEncoder: Buffer, publishedDecoder: Buffer): Buffer {
  const graph = createGraphWriter();
  const { node } = graph;
  const layers = createLayers(graph, publishedEncoder);
  const { normalise, linear, rotate, attend } = layers;
  const positions = graph.input('positions', ELEMENT.int64);

  let state = writeFrames(graph, layers);
  for (let layer = 0; layer < LAYERS; layer++) {
    const at = `layers.${layer}`;
    const normal = normalise(state, `${at}.input_layernorm`);
    const project = (part: string): string => linear(normal, `${at}/self_attn/${part}_proj`);
    const attended = attend(rotate(project('q'), positions), rotate(project('k'), positions), project('v'));
    state = node('Add', [state, linear(attended, `${at}/self_attn/dense`)]);
    const wide = linear(normalise(state, `${at}.post_attention_layernorm`), `${at}/mlp/fc1`);
    state = node('Add', [state, linear(node(GELU, [wide]), `${at}/mlp/fc2`)]);
  }
  state = normalise(state, 'layer_norm');

  const decoder = createLayers(graph, publishedDecoder);
  for (let layer = 0; layer < LAYERS; layer++) {
    for (const name of ['key', 'value']) {
      const projected = decoder.linear(state, `layers.${layer}/encoder_attn/${name[0]}_proj`);
      const byHead = node('Reshape', [projected, integers(1, -1, HEADS, WIDTH / HEADS)]);
      graph.output(`audio_${name}_${layer}`, node('Transpose', [byHead], { perm: [0, 2, 1, 3] }));
    }
  }
  return graph.toModel();
}

function transposed({ type, shape: [rows = 0, columns = 0], data }: Weight): Weight {
  const turned = data.map((_, at) => data[(at % rows) * columns + Math.floor(at / rows)] as number);
  return { type, shape: [columns, rows], data: Buffer.from(turned) };
}

/** From `tokens` to the log probabilities of what follows each. `mask` says which earlier tokens lead to each. */
export function writeDecoder(published: Buffer): Buffer {
  const graph = createGraphWriter();
  const { node, input } = graph;
  const { weight, normalise, linear, product, rotate, attend } = createLayers(graph, published);
  const [tokens, positions, mask] = [
    input('tokens', ELEMENT.int64),
    input('positions', ELEMENT.int64),
    input('mask'),
  ];
  const table = 'embed_tokens.weight';
  const embeddings = weight(`${table}_quantized`);
  if (embeddings.shape[0] !== TOKEN_COUNT) throw new Error("Moonshine's vocabulary has changed size.");

  let state = node('DequantizeLinear', [
    node('Gather', [embeddings, tokens]),
    weight(`${table}_scale`),
    weight(`${table}_zero_point`),
  ]);
  for (let layer = 0; layer < LAYERS; layer++) {
    const at = `layers.${layer}`;
    const normal = normalise(state, `${at}.input_layernorm`);
    const project = (part: string): string => linear(normal, `${at}/self_attn/${part}_proj`);
    const withPast = (name: string, value: string): string => {
      graph.output(`new_${name}_${layer}`, value);
      return node('Concat', [input(`past_${name}_${layer}`), value], { axis: 1 });
    };
    const keys = withPast('key', rotate(project('k'), positions));
    const read = attend(rotate(project('q'), positions), keys, withPast('value', project('v')), mask);
    state = node('Add', [state, linear(read, `${at}/self_attn/dense`)]);

    const query = linear(normalise(state, `${at}.post_attention_layernorm`), `${at}/encoder_attn/q_proj`);
    const heard = attend(query, input(`audio_key_${layer}`), input(`audio_value_${layer}`));
    state = node('Add', [state, linear(heard, `${at}/encoder_attn/dense`)]);

    const wide = linear(normalise(state, `${at}.final_layernorm`), `${at}/mlp/up_proj`);
    const half = (from: number): string =>
      node('Slice', [wide, integers(from), integers(from + FEED_FORWARD_WIDTH), integers(2)]);
    const gate = half(FEED_FORWARD_WIDTH);
    const gated = node('Mul', [half(0), node('Mul', [gate, node('Sigmoid', [gate])])]);
    state = node('Add', [state, linear(gated, `${at}/mlp/down_proj`)]);
  }
  const logits = product(normalise(state, 'norm'), transposed(embeddings), table);
  graph.output('log_probabilities', node('LogSoftmax', [logits]));
  return graph.toModel();
}

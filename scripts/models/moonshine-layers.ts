/** The kinds of layer that Moonshine is made of, written with the weights of one published file. */
import { HEADS, MAX_POSITIONS } from '../../server/providers/stt/local/moonshine-shape.ts';
import { floats, type GraphWriter, readNodeInputs, readWeights, type Weight } from './onnx.ts';

const ROTATED_DIMENSIONS = 32;
const ROTARY_BASE = 10_000;

const ROTARY_TABLES = [Math.cos, Math.sin].map((wave) => {
  const pairs = ROTATED_DIMENSIONS / 2;
  const table = new Float32Array(MAX_POSITIONS * pairs).map((_, at) =>
    wave(Math.floor(at / pairs) / ROTARY_BASE ** ((at % pairs) / pairs)),
  );
  return floats(table, [MAX_POSITIONS, pairs]);
});

export interface Layers {
  weight(name: string): Weight;
  normalise(input: string, name: string): string;
  /** `path` is the layer's in the published graph, as `layers.0/mlp/fc1`. */
  linear(input: string, path: string): string;
  /** Multiplies by a matrix of bytes, whose scale and zero point are the weights named after `name`. */
  product(input: string, matrix: Weight, name: string, bias?: Weight): string;
  rotate(input: string, positions: string): string;
  attend(query: string, key: string, value: string, mask?: string): string;
}

export function createLayers({ node }: GraphWriter, published: Buffer): Layers {
  // The decoder's names carry a prefix and a suffix that the encoder's lack.
  const short = (name: string): string => name.replace(/^\/?(model.decoder.)?|_merged_0/g, '');
  const weights = new Map([...readWeights(published)].map(([name, value]) => [short(name), value]));
  const nodeInputs = new Map([...readNodeInputs(published)].map(([name, value]) => [short(name), value]));

  function weight(name: string): Weight {
    const found = weights.get(name);
    if (!found) throw new Error(`Moonshine has no weight named ${name}.`);
    return found;
  }

  const product: Layers['product'] = (input, matrix, name, bias) => {
    const factors = [matrix, weight(`${name}_scale`), weight(`${name}_zero_point`)];
    return node('com.microsoft:DynamicQuantizeMatMul', [input, ...factors, ...(bias ? [bias] : [])]);
  };

  return {
    weight,
    product,
    normalise: (input, name) => node('LayerNormalization', [input, weight(`${name}.weight`)]),
    linear(input, path) {
      const matrix = short(nodeInputs.get(`${path}/MatMul_output_0_output_quantized`)?.[1] ?? path);
      const bias = weights.get(`${path.replaceAll('/', '.')}.bias`);
      return product(input, weight(matrix), matrix.replace(/_quantized$/, ''), bias);
    },
    rotate: (input, positions) =>
      node('com.microsoft:RotaryEmbedding', [input, positions, ...ROTARY_TABLES], {
        interleaved: 1,
        num_heads: HEADS,
        rotary_embedding_dim: ROTATED_DIMENSIONS,
      }),
    attend: (query, key, value, mask) =>
      node('com.microsoft:MultiHeadAttention', [query, key, value, ...(mask ? ['', '', mask] : [])], {
        num_heads: HEADS,
      }),
  };
}

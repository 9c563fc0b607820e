/** For APIs that take a past call's arguments as an object, whatever text the model wrote. */
export function parseArguments(json: string): object {
  try {
    const value: unknown = JSON.parse(json);
    return typeof value === 'object' && value && !Array.isArray(value) ? value : { value };
  } catch {
    return {};
  }
}

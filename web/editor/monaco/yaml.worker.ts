// Vite cannot bundle a worker straight from a package in development, so this file stands in front of it.
import 'monaco-yaml/yaml.worker.js';

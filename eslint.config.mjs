import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import tseslint from 'typescript-eslint'

/** A folder of src may import only from the folders before it. */
const LAYERS = ['model', 'algebra', 'compile', 'effects', 'dialects', 'migrate', 'cli', 'testing', 'facade']

const layerRule = (layer, index) => ({
  files: [`src/${layer}/**/*.ts`],
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      {
        patterns: LAYERS.slice(index + 1).map((later) => ({
          regex: `^(\\.\\./)+${later}/`,
          message: `src/${layer} may not import from src/${later}.`,
          // A model holds a scope, so it shares the algebra's types.
          allowTypeImports: layer === 'model' && later === 'algebra',
        })),
      },
    ],
  },
})

export default defineConfig(
  { ignores: ['reports', 'dist', 'coverage', '.stryker-tmp', '.samples', '**/node_modules', 'bench/generated'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { console: 'readonly', process: 'readonly', Buffer: 'readonly', URL: 'readonly' } },
    rules: {
      '@typescript-eslint/consistent-type-imports': ['error', { fixStyle: 'inline-type-imports' }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['src/**/*.ts'], rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' } },
  // Optional peers are loaded when they are first needed.
  { files: ['src/**/*.ts', '**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['**/*.{js,mjs,cjs}'], rules: { 'no-undef': 'off' } },
  LAYERS.map(layerRule),
)

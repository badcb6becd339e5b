import js from '@eslint/js';
import globals from 'globals';

const asMarkup = ['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({
  property,
  message: 'Build elements with dom.js, so that names stay text.',
}));

export default [
  { ignores: ['target'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: { eqeqeq: ['error', 'smart'], 'prefer-const': 'error' },
  },
  { files: ['crates/slotwise/web/**'], rules: { 'no-restricted-properties': ['error', ...asMarkup] } },
  { files: ['browser-tests/**'], languageOptions: { globals: globals.node } },
];

/** An element. Strings among its children become text nodes, never markup. */
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** The form in which text is searched: no case, width or spaces, and hiragana as katakana. */
function searchable(text) {
  const toKatakana = (kana) => String.fromCharCode(kana.charCodeAt(0) + 0x60);
  return text.normalize("NFKC").toLowerCase().replace(/[\s_]+/g, "").replace(/[ぁ-ゖ]/g, toKatakana);
}

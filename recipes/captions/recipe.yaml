description: The caption paper's three experiments, and whole scripts, on real Japanese speech.
stages: [1, 2, 3, 4, 6, 7, 8, 10, 11, 12, 13]
language: ja
tokens: morae
tuning: {choose_by: mora_er}

acoustic:
  mono: {method: mono, gaussians: 1000}
  triphone: {from: mono, method: triphone, leaves: 600, gaussians: 6000}
  lda-mllt: {from: triphone, method: lda_mllt, leaves: 600, gaussians: 6000}

lm:
  corpus: {arpa: corpus}

# Spotting needs no decoder, but this shows how good the model is, and gives model/.
systems:
  lda-mllt: {acoustic: lda-mllt, lm: corpus}

captions:
  acoustic: lda-mllt
  reference: [test.phones.ctm, ../../kaldi-reference/commonvoice-ja/test.phones.ctm, align]

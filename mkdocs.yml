site_name: etsp
site_description: An exact solver for the Euclidean travelling salesman problem
theme:
  name: readthedocs
exclude_docs: pypi.md
validation:
  omitted_files: warn
  anchors: warn
nav:
  - index.md
  - certificates.md
  - embedding.md
  - roads.md
  - recipes.md
  - checkpoints.md
  - files.md
  - optimal.md
  - limits.md
  - algorithm.md
  - default-method.md
  - small.md
  - narrow.md
  - opening.md
  - regions.md
  - recursive.md
  - glossary.md
  - benchmarks.md
  - switching.md
  - reference.md
  - certificate-format.md
  - architecture.md
  - extending.md

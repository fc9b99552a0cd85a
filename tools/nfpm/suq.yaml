# Read by tools/package, from the top of a staged tree. The globs keep the
# packages from owning folders such as /usr/bin.
name: suq
version: ${RELEASE}
arch: ${ARCH}
section: science
maintainer: The suq authors
license: MIT
description: |
  Measure seismic attenuation (Q) and undo it
  Filters in the style of Seismic Unix that read and write SU and SEG-Y.
umask: 0o022
contents:
  - {src: bin/*, dst: /usr/bin/}
  - {src: share/man/man1/*, dst: /usr/share/man/man1/}
  - {src: share/bash-completion/completions/*, dst: /usr/share/bash-completion/completions/}
  - {src: share/doc/suq, dst: /usr/share/doc/suq, type: tree}

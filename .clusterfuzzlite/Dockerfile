FROM gcr.io/oss-fuzz-base/base-builder-rust
COPY . $SRC/tabfuzz
COPY .clusterfuzzlite/build.sh $SRC/build.sh
WORKDIR $SRC/tabfuzz

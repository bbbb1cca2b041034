#!/bin/sh
# Runs the Maven version that this project is built with, and fetches it on first use.
set -eu

version=3.9.16
sha512=ed41650d42485cfc243fad22158caf9cbb5dc408ce7a09ddb94dd42a019de929ca43065bfa450612cf12bf78b5cafa3884b96c090de326ff590448c933454af3
archive=apache-maven-$version-bin.zip
cache=${MAVEN_USER_HOME:-$HOME/.m2}/wrapper/ssf-hub
maven=$cache/apache-maven-$version

fail() {
  echo "mvnw: $1" >&2
  exit 1
}

# An installed Maven goes first because it knows the company's mirror and proxy.
fetch_with_maven() {
  command -v mvn >/dev/null 2>&1 &&
    mvn --batch-mode --quiet org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy \
      -Dartifact="org.apache.maven:apache-maven:$version:zip:bin" -DoutputDirectory=. >&2
}

fetch_from_apache() {
  url=https://archive.apache.org/dist/maven/maven-3/$version/binaries/$archive
  if command -v curl >/dev/null 2>&1; then curl -fsSLO "$url"; else wget -q "$url"; fi
}

checksum() {
  if command -v sha512sum >/dev/null 2>&1; then sha512sum "$1"; else shasum -a 512 "$1"; fi | cut -d ' ' -f 1
}

if [ ! -x "$maven/bin/mvn" ]; then
  echo "mvnw: fetching Maven $version" >&2
  mkdir -p "$cache"
  scratch=$(mktemp -d "$cache/fetch.XXXXXX")
  trap 'rm -rf "$scratch"' EXIT
  (
    cd "$scratch"
    fetch_with_maven || fetch_from_apache || fail "could not fetch Maven $version"
    [ "$(checksum "$archive")" = "$sha512" ] || fail "$archive does not have the expected SHA-512"
    "${JAVA_HOME:+$JAVA_HOME/bin/}jar" xf "$archive" || fail "a JDK (17 or later) is needed; set JAVA_HOME"
    chmod +x "apache-maven-$version/bin/mvn"
  )
  [ -d "$maven" ] || mv "$scratch/apache-maven-$version" "$maven"
  rm -rf "$scratch"
fi

exec "$maven/bin/mvn" "$@"

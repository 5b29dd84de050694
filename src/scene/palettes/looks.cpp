#include "scene/palettes/looks.h"

namespace plunge {

// The lighting's highlight turns black to grey, so looks with broad dark parts have no slope, or a light as a layer.
// The checks flip in the middle of each band: at its edge, where the escape angle jumps, a flip would leave a seam.
const std::vector<NamedLook>& named_looks() {
  static const std::vector<NamedLook> looks = {
      {"classic", "the palette over the count, as in a scene with no look", R"(
palette: ultrafrac
)"},
      {"relief", "copper and its patina, embossed by a low light", R"(
palette: verdigris
lighting: {slope: 0.8, distance: 0.2}
)"},
      {"halo", "rings of colour by the logarithm of the distance to the set", R"(
palette: glacier
layers:
  - {source: depth, cycles: 0.1}
lighting: {distance: 0.12}
)"},
      {"waves", "dark and light waves of two lengths, which run over the palette", R"(
palette: amethyst
layers:
  - {name: waves, cycles: 16, palette: gray, blend: overlay}
  - {name: ripples, source: iterations, cycles: 0.6, waves: {value: 1}, blend: overlay, opacity: 0.6}
lighting: {slope: 0.5, distance: 0.1}
)"},
      {"opal", "waves of hue, saturation and value that never repeat", R"(
layers:
  - name: waves
    across: {source: depth, cycles: 0.06}
    waves: {hue: [1.1, 2.9, -0.85], saturation: [0.31, 0.83, -0.4, -0.3], value: [0.19, -1, -1, -1]}
lighting: {slope: 0.7, distance: 0.15}
)"},
      {"steps", "terraces of cut paper, each in the shadow of the one above", R"(
palette: dusk
layers:
  - name: steps
    cycles: 14
    blend: overlay
    palette: [{at: 0, color: "#aaa"}, {at: 0.5, color: "#909090"}, {at: 0.8, color: "#666"}, {at: 0.99, color: "#112"}]
  - name: terraces
    source: iterations
    cycles: 0.6
    blend: multiply
    palette: [{at: 0, color: "#fff"}, {at: 0.5, color: "#eee"}, {at: 0.8, color: "#bbb"}, {at: 0.99, color: "#445"}]
lighting: {distance: 0.08}
)"},
      {"panels", "bevelled panels of enamel, with dark gutters between them", R"(
palette: acid
layers:
  - {name: ridges, cycles: 10, blend: emboss, palette: ["#000", "#fff", "#fff", "#fff"], opacity: 0.8}
  - name: panels
    source: iterations
    cycles: 0.5
    blend: emboss
    palette: [{at: 0.03, color: "#000"}, {at: 0.1, color: "#999"}, {at: 0.22, color: "#fff"},
              {at: 0.78, color: "#fff"}, {at: 0.9, color: "#999"}, {at: 0.97, color: "#000"}]
  - name: panels
    source: iterations
    cycles: 0.5
    blend: multiply
    palette: [{at: 0.03, color: "#111"}, {at: 0.05, color: "#fff"}, {at: 0.95, color: "#fff"}, {at: 0.97, color: "#111"}]
lighting: {distance: 0.1}
)"},
      {"chrome", "polished gold and steel, which mirror a studio's lamps", R"(
palette: gilt
layers:
  - {source: angle, cycles: 2, across: {source: depth, cycles: 0.15}, palette: ["#000", "#444", "#aaa", "#fff", "#111", "#666", "#ddd", "#555"], blend: hard_light, opacity: 0.9}
lighting: {slope: 0.5, distance: 0.25}
)"},
      {"rays", "field lines that fork as they run in toward the set", R"(
palette: aurora
layers:
  - {source: field_lines, palette: [black, white], repeat: false, blend: overlay}
lighting: {distance: 0.1}
)"},
      {"checks", "binary decomposition, in red and green lacquer", R"(
palette: ["#7a0c14", "#d8401c", "#f4c070", "#1c6a6c", "#10284a"]
layers:
  - {source: iterations, cycles: 0.5, offset: 0.25, across: escape_angle, image: checker, blend: overlay, opacity: 0.9}
lighting: {slope: 0.25, distance: 0.12}
)"},
      {"silk", "the stripe average, as the sheen of combed threads", R"(
palette: abyss
layers:
  - {source: stripe, cycles: 4, palette: ["#000", "#555", "#ddd", "#555"], blend: overlay}
)"},
      {"flame", "the triangle-inequality average, as tongues of fire", R"(
palette: ["#0a0208", "#28040c", "#50080c", "#90140c", "#d8480c", "#ffc858", "#d8480c", "#801014", "#400820", "#180418",
          "#240838", "#500c38", "#801020", "#380410"]
layers:
  - {name: flame, across: {source: triangle, cycles: 3}}
)"},
      {"stalks", "Pickover's cross trap, as stalks and fronds of jade and amber", R"(
palette: ["#06141c", "#0c5058", "#38a878", "#e8f0a0", "#f0a828", "#803018"]
layers:
  - {name: stalks, across: {source: cross_trap, transfer: log, scale: 150, cycles: -0.2}}
lighting: {slope: 0.3, distance: 0.08}
)"},
      {"mosaic", "an image of glazed tiles, mapped onto the bands of the count", R"(
palette: ["#0c2478", "#1078c8", "#30d0c8", "#fff8e0", "#f8b830", "#c04018"]
layers:
  - {source: iterations, across: escape_angle, image: stars, blend: hard_light, opacity: 0.8}
lighting: {slope: 0.5, distance: 0.1}
)"},
      {"jewel", "the inside of the set as lit gems, in a setting of garnet and gold", R"(
palette: ["#48061c", "#a01430", "#f09058", "#fff0d0", "#e0a838", "#80400c", "#401058", "#7038b0"]
layers:
  - {name: gems, source: multiplier, cycles: 0.2, across: {source: period, transfer: log, cycles: 0.4}, palette: candy}
  - {source: multiplier, palette: ["#fff", "#eee", "#bbb", "#333"], repeat: false, blend: multiply}
  - {source: multiplier, palette: [white, black], repeat: false, blend: emboss}
lighting: {slope: 0.45, distance: 0.12}
)"},
      {"ink", "a pen drawing, with a wash of watercolour", R"(
palette: ["#f8f2e4", "#f6ead0", "#e09c6c", "#f6ecdc", "#f8f2e4", "#78a8bc", "#e4ecec"]
inside: "#14101c"
lighting: {distance: 1}
)"},
      {"neon", "filaments that glow on black", R"(
palette: candy
layers:
  - {source: nearness, scale: 4, transfer: atan, palette: [black, white], repeat: false, blend: multiply}
lighting: {distance: 0.1}
)"},
      {"bronze", "copper and its patina under a warm light, with deep shadows", R"(
palette: verdigris
layers:
  - {light: {slope: 0.85, color: "#ffe2b8"}}
lighting: {distance: 0.2}
)"},
      {"tides", "dark and light waves over the palette, lit with no sheen", R"(
palette: amethyst
layers:
  - {name: waves, cycles: 16, palette: gray, blend: overlay}
  - {name: ripples, source: iterations, cycles: 0.6, waves: {value: 1}, blend: overlay, opacity: 0.6}
  - {light: {slope: 0.55}}
lighting: {distance: 0.1}
)"},
      {"prism", "a film of oil, whose hue turns with the way that the surface faces", R"(
layers:
  - name: film
    let: {hue: count + 0.14*sin(2*pi*angle) + 0.1*sin(depth)}
    color: {oklch: [0.7 + 0.17*sin(4*pi*count), 0.16, hue]}
  - {light: {slope: 0.6, shine: 0.3}}
lighting: {distance: 0.15}
)"},
      {"agate", "bands of polished stone, which noise has folded", R"(
palette: ["#fff8f0", "#e0a060", "#8c3014", "#40140c", "#c87838", "#f8ecd8", "#6890b0", "#142c50"]
layers:
  - name: bands
    let:
      u: 2*cos(2*pi*angle)
      v: 2*sin(2*pi*angle)
      fold: noise(u, v, depth/2) + noise(3*u, 3*v, 2*depth)/3
    source: count + fold/4 + sin(3*depth + 9*fold)/25
  - {light: {slope: 0.4, shine: 0.3}}
lighting: {distance: 0.1}
)"},
      {"glass", "panes of stained glass in chance colours, set in lead", R"(
layers:
  - name: panes
    let:
      pane: noise(floor(iterations), floor(4*escape_angle))
      tone: noise(floor(iterations), floor(4*escape_angle), 7)
    color: {oklch: [0.5 + 0.35*tone, 0.16, count + 0.4*pane]}
  - name: lead
    color: "#100c10"
    mask: max(cos(2*pi*iterations), cos(8*pi*escape_angle)) > 0.95
lighting: {distance: 0.2}
)"},
      {"embers", "on black: filaments that burn from red to white", R"(
layers:
  - name: fire
    let:
      flicker: noise(3*cos(2*pi*angle), 3*sin(2*pi*angle), depth)
      fuel: 0.52 + 0.3*flicker + 0.3*sin(4*pi*count)
      heat: fuel / (1 + distance/4)^0.5 - 0.05
    color: [1.8*heat, 1.8*heat - 0.7, 3*heat - 2.1]
)"},
      {"wire", "on black: a net of glowing lines, drawn round the set and in toward it", R"(
palette: ["#20e0ff", "#4070ff", "#ff40c0", "#ffb030", "#60ff90"]
layers:
  - name: net
    let:
      lines: max(frac(depth/2) < 0.09, smoothstep(0.96, 1, field_lines))
      haze: 0.1 + 0.08*sin(6*pi*count)
    color: black
    mask: 1 - mix(haze, lines, smoothstep(2, 8, distance))
lighting: {distance: 0.05}
)"},
      {"obsidian", "on black: dark glass between an orange light and a blue one", R"(
palette: [black]
layers:
  - name: warm
    light: {slope: 1, relief: 0.4, color: "#ffa040", shine: 1, shadow: 0}
    mask: 0.6 + 0.4*cos(2*pi*count)
  - name: cool
    light: {slope: 1, relief: 0.4, angle: -30, color: "#50c0ff", shine: 1, shadow: 0}
    mask: 0.6 + 0.4*sin(2*pi*count)
lighting: {distance: 0.15}
)"},
  };
  return looks;
}

std::vector<std::string_view> look_names() {
  std::vector<std::string_view> names;
  for (const NamedLook& named : named_looks()) names.push_back(named.name);
  return names;
}

}  // namespace plunge

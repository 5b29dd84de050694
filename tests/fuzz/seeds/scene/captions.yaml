caption_style: {size: 80, box: {color: "#102030", opacity: 0.5}}
fade: {in: 1, color: white}
captions:
  - text: "\ud83d\ude04 \_ \"one\"
      two"
    place: top_left
  - {text: 'it''s', from: 1, to: 2, box: false, opacity: 0.5}
  # A "comment [
  - text: >
      Three: {
keyframes: [{time: 0},
  {time: 3, zoom: 9}]

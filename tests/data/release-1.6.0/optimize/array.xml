<?xml version="1.0" encoding="utf-8"?>
<MicArray name="array" reference_m="0.075">
  <pos Name="Point 1" x="0.00096873" y="0" z="0" directivity="0.645829"/>
  <pos Name="Point 2" x="0.02167001" y="0" z="0" directivity="0.031283"/>
  <pos Name="Point 3" x="0.05195458" y="0" z="0" directivity="0.677914"/>
  <pos Name="Point 4" x="0.07224771" y="0" z="0" directivity="0.435899"/>
  <pos Name="Point 5" x="0.09276572" y="0" z="0" directivity="0.890308"/>
  <pos Name="Point 6" x="0.11310466" y="0" z="0" directivity="0.782323"/>
  <pos Name="Point 7" x="0.13408587" y="0" z="0" directivity="0.994571"/>
</MicArray>

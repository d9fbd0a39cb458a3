<?xml version="1.0" encoding="utf-8"?>
<MicArray name="array" reference_m="0.075">
  <pos Name="Point 1" x="0.00569646" y="0" z="0" directivity="1.0"/>
  <pos Name="Point 2" x="0.03812891" y="0" z="0" directivity="0.5"/>
  <pos Name="Point 3" x="0.05814889" y="0" z="0" directivity="0.5"/>
  <pos Name="Point 4" x="0.07843011" y="0" z="0" directivity="0.5"/>
  <pos Name="Point 5" x="0.09970811" y="0" z="0" directivity="1.0"/>
  <pos Name="Point 6" x="0.1199041" y="0" z="0" directivity="1.0"/>
  <pos Name="Point 7" x="0.14020533" y="0" z="0" directivity="1.0"/>
</MicArray>

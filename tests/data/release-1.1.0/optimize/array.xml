<?xml version="1.0" encoding="utf-8"?>
<MicArray name="array" reference_m="0.075">
  <pos Name="Point 1" x="0.00126015" y="0" z="0" directivity="1.0"/>
  <pos Name="Point 2" x="0.03966086" y="0" z="0" directivity="1.0"/>
  <pos Name="Point 3" x="0.06059404" y="0" z="0" directivity="0.5"/>
  <pos Name="Point 4" x="0.08103975" y="0" z="0" directivity="0.5"/>
  <pos Name="Point 5" x="0.10247405" y="0" z="0" directivity="0.5"/>
  <pos Name="Point 6" x="0.12729553" y="0" z="0" directivity="0.0"/>
  <pos Name="Point 7" x="0.14815317" y="0" z="0" directivity="0.0"/>
</MicArray>

<?xml version="1.0" encoding="utf-8"?>
<MicArray name="array" reference_m="0.075">
  <pos Name="Point 1" x="0.0" y="0" z="0" directivity="1.0"/>
  <pos Name="Point 2" x="0.03171791" y="0" z="0" directivity="0.5"/>
  <pos Name="Point 3" x="0.05716036" y="0" z="0" directivity="0.7"/>
  <pos Name="Point 4" x="0.0780705" y="0" z="0" directivity="0.5"/>
  <pos Name="Point 5" x="0.09893426" y="0" z="0" directivity="0.7"/>
  <pos Name="Point 6" x="0.12290443" y="0" z="0" directivity="1.0"/>
  <pos Name="Point 7" x="0.14505888" y="0" z="0" directivity="0.5"/>
</MicArray>
